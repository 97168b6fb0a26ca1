import { defineProblems } from "@fcc/core";

const asGiven = (message: string): string => message;

export const problems = defineProblems("fml", {
  syntax: {
    severity: "error",
    about: "A map is not in the FHIR Mapping Language, or is nested too deep.",
    text: asGiven,
  },
  ignored: {
    severity: "warning",
    about: "A map says something that HL7's parser leaves out of the StructureMap, as fcc then does.",
    text: asGiven,
  },
});
