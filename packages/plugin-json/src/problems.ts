import { defineProblems } from "@fcc/core";

const asGiven = (message: string): string => message;

export const problems = defineProblems("json", {
  encoding: {
    severity: "error",
    about: "A resource's file is not text in a known encoding, or is too large.",
    text: asGiven,
  },
  syntax: { severity: "error", about: "A resource's file is not well-formed JSON, YAML or XML.", text: asGiven },
  "duplicate-key": { severity: "error", about: "An object has one key twice.", text: asGiven },
  limit: { severity: "error", about: "A file is past a limit on size, nesting or YAML aliases.", text: asGiven },
  "xml-structure": {
    severity: "error",
    about: "XML breaks FHIR's rules: an unknown, repeated or empty element, or a wrong namespace.",
    text: asGiven,
  },
  "xml-order": {
    severity: "warning",
    about: "An XML element is out of FHIR's order. Nothing is lost, and fcc writes it in its place.",
    text: asGiven,
  },
  "unknown-resource-type": {
    severity: "error",
    about: "A file's resource type is not one of the target's FHIR version.",
    text: ({ type, fhir, hint }: { type: string; fhir: string; hint: string }) =>
      `${type} is not a resource type of FHIR ${fhir}.${hint}`,
  },
  "not-a-resource": {
    severity: "warning",
    about: "A file that looks meant to be a resource holds none, and is skipped.",
    text: (why: string) => `This file is skipped: ${why}`,
  },
  "missing-id": {
    severity: "warning",
    about: "A resource has no id, so it gets one from its URL or its file's name.",
    text: ({ id, from }: { id: string; from: string }) =>
      `This resource has no id. It gets "${id}", from its ${from}. Write the id in the source.`,
  },
  "bad-id": {
    severity: "error",
    about: "A resource's id is not a string.",
    text: ({ written, id }: { written: string; id: string }) =>
      `The id must be a string such as "${id}", not ${written}.`,
  },
  "bad-condition": { severity: "error", about: "A `$if` or `@fcc-if` cannot be understood.", text: asGiven },
});
