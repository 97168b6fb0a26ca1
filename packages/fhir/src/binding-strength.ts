import type { ElementDefinition } from "./resource.ts";

/** A binding's strength as it was meant. R4 requires a vital sign's units of every component, even a flow rate. */
export function bindingStrength({ path, binding }: ElementDefinition): string | undefined {
  const isUnits =
    path === "Observation.component.value[x]" &&
    binding?.valueSet === "http://hl7.org/fhir/ValueSet/ucum-vitals-common|4.0.1";
  return isUnits && binding.strength === "required" ? "extensible" : binding?.strength;
}
