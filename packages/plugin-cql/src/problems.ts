import { defineProblems } from "@fcc/core";

const asGiven = (message: string): string => message;

export const problems = defineProblems("cql", {
  error: { severity: "error", about: "HL7's translator refuses a piece of CQL.", text: asGiven },
  warning: { severity: "warning", about: "HL7's translator warns of a piece of CQL.", text: asGiven },
  note: { severity: "info", about: "HL7's translator remarks on a piece of CQL.", text: asGiven },
  "not-found": {
    severity: "error",
    about: "CQL includes a library, or uses a model, that neither the guide nor a dependency has.",
    text: asGiven,
  },
  "not-compiled": {
    severity: "warning",
    about: "CQL needs a model or FHIRHelpers that is built into the Java translator, and no package supplies it.",
    text: ({ what, remedy }: { what: string; remedy: string }) =>
      `This CQL is not compiled, so its Library has no ELM: ${what} is in neither the guide nor its dependencies. ${remedy}`,
  },
  "bad-options": { severity: "error", about: "`cql-options.json` cannot be understood.", text: asGiven },
  "unused-file": {
    severity: "warning",
    about: "No Library names a CQL file, so it is not in the package.",
    text: (name: string) =>
      `No Library names this file, so it is not in the package. Give one a content entry with the id "ig-loader-${name}".`,
  },
  "unmapped-type": {
    severity: "warning",
    about: "A CQL parameter or definition has a type that no FHIR type stands for.",
    text: ({ name, type }: { name: string; type: string }) =>
      `No FHIR type stands for ${type}, the type of "${name}". The Library's parameter takes any type.`,
  },
  "bad-code": {
    severity: "warning",
    about: "A `code` in CQL is not in its code system, or has a wrong display.",
    text: asGiven,
  },
  "unknown-expression": {
    severity: "warning",
    about: "A Measure, PlanDefinition, ActivityDefinition or Questionnaire names a definition that its CQL lacks.",
    text: ({ name, file, hint }: { name: string; file: string; hint: string }) =>
      `${file} does not define "${name}".${hint}`,
  },
  "several-libraries": {
    severity: "info",
    about: "A resource has several libraries, so its effective data requirements are not worked out.",
    text: () => "With several libraries, the effective data requirements are not worked out.",
  },
});
