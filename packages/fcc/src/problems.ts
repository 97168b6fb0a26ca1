import { defineProblems } from "@fcc/core";

export const problems = defineProblems("fcc", {
  "code-skipped": {
    severity: "warning",
    about: "With `--no-code`, a TypeScript source, or a part of the config that needs trust, was left out.",
    text: (what: string) => `${what} is skipped, because of --no-code.`,
  },
  syntax: {
    severity: "error",
    about: "A resource given to `fcc validate`, `fcc snapshot` or `$validate` is not well-formed FHIR JSON or XML.",
    text: (message: string) => message,
  },
  expression: {
    severity: "error",
    about: "The expression given to `fcc fhirpath` is not FHIRPath, or cannot be evaluated on its input.",
    text: (message: string) => message,
  },
  "bad-request": {
    severity: "error",
    about: "A request to the dev server's `/fhir` routes cannot be answered.",
    text: (message: string) => message,
  },
  "wrong-id": {
    severity: "error",
    about: "In `update` mode, the resource's id is not the one in the URL.",
    text: ({ id, expected }: { id: unknown; expected: string }) =>
      `An update needs the id "${expected}", but the resource has ${id === undefined ? "none" : JSON.stringify(id)}.`,
  },
  "still-referenced": {
    severity: "error",
    about: "In `delete` mode, another resource of the guide refers to this one.",
    text: ({ key, from, path }: { key: string; from: string; path?: string }) =>
      `${key} cannot be deleted: ${from} refers to it${path ? ` at ${path}` : ""}.`,
  },
  "no-snapshot": {
    severity: "error",
    about: "`fcc snapshot` could not make a snapshot.",
    text: () => "No snapshot could be made.",
  },
});
