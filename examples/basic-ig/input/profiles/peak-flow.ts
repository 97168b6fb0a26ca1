import { concept, ext, invariant, ms, profile } from "fcc";
import { allZones } from "../codesystems/zones";
import afterReliever from "../extensions/after-reliever";

const plausible = invariant("flow-1", {
  human: "A peak flow is between 30 and 900 litres a minute.",
  expression: "value.ofType(Quantity).value.all($this >= 30 and $this <= 900)",
});

export default profile("peak-flow", {
  parent: "ClinicMeasurement",
  title: "Peak flow",
  description: "A peak expiratory flow, in litres a minute, with its zone.",
  invariants: [plausible],
  diff: {
    "extension:afterReliever": ext(afterReliever, ms({ max: 1 })),
    code: { pattern: concept("http://loinc.org", "19935-6") },
    "valueQuantity.code": { fixed: "L/min" },
    interpretation: ms({ max: 1, binding: { strength: "required", valueSet: allZones } }),
  },
});
