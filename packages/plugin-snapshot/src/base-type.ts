import type { StructureDefinition } from "@fcc/fhir";

/** R5's root of all types. R4 and R4B lack it, yet their logical models derive from it, as HL7's tools allow. */
export const baseType: StructureDefinition = {
  resourceType: "StructureDefinition",
  id: "Base",
  url: "http://hl7.org/fhir/StructureDefinition/Base",
  name: "Base",
  status: "active",
  kind: "complex-type",
  abstract: true,
  type: "Base",
  snapshot: {
    element: [
      {
        id: "Base",
        path: "Base",
        short: "Base for all types and resources",
        definition: "Base definition for all types defined in FHIR type system.",
        min: 0,
        max: "*",
        base: { path: "Base", min: 0, max: "*" },
        isModifier: false,
      },
    ],
  },
};
