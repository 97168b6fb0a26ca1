import { defineProblems } from "@fcc/core";

export const problems = defineProblems("codegen", {
  "no-snapshot": {
    severity: "error",
    about: "A StructureDefinition has no snapshot, so its generated type and schema accept anything.",
    text: () => "No snapshot could be made of this definition, so its generated type and schema accept anything.",
  },
  "missing-definition": {
    severity: "warning",
    about: "A CapabilityStatement names a definition that cannot be found, so its OpenAPI says less.",
    text: ({ url, effect }: { url: string; effect: string }) =>
      `No source or dependency defines ${url}, so the OpenAPI ${effect}.`,
  },
});
