// The parts that need no JVM.
import { expect, test } from "bun:test";
import type { Case, Outcome } from "./case.ts";
import { compare } from "./compare.ts";
import { kindOf } from "./recorded.ts";
import { shrink } from "./shrink.ts";

const instance = (resource: object = {}): Case =>
  ({ operation: "validate", resource, definitions: [], profiles: [] }) as unknown as Case;
const rejecting = (...paths: string[]): Outcome => ({
  errors: paths.map((path) => ({ code: "x", path, message: "" })),
});

test("the tools agree if their errors are at one element or its parent", () => {
  const kind = (fcc: Outcome, java: Outcome) => compare(instance(), fcc, java)?.kind;
  expect(
    kind(rejecting("Observation.valueQuantity.code"), rejecting("Observation.value.ofType(Quantity)")),
  ).toBeUndefined();
  expect(kind(rejecting("Observation.status"), rejecting("Observation.code"))).toBe("rejected elsewhere");
  expect(kind(rejecting("Observation"), rejecting())).toBe("only fcc rejects");
  expect(kind(rejecting(), rejecting("Observation"))).toBe("only Java rejects");
});

test("a recorded kind does not hide a fault that it does not explain", () => {
  const unit = {
    code: "validate/unknown-code",
    path: "Observation.valueQuantity.code",
    message: '"ea" is not a UCUM unit.',
  };
  const other = { code: "validate/cardinality", path: "Observation", message: "" };
  expect(kindOf({ kind: "only fcc rejects", faults: [unit] })).toBeDefined();
  expect(kindOf({ kind: "only fcc rejects", faults: [unit, other] })).toBeUndefined();
});

test("an input shrinks to what the disagreement needs", async () => {
  const patient = { resourceType: "Patient", active: true, name: [{ text: "A" }, { family: "B", given: ["C", "D"] }] };
  const small = await shrink(instance(patient), async ({ resource }) => JSON.stringify(resource).includes('"D"'));
  expect(small.resource).toEqual({ resourceType: "Patient", name: [{ given: ["D"] }] });
});
