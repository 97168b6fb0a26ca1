import { defineProblems } from "@fcc/core";

const asGiven = (message: string): string => message;

export const problems = defineProblems("ts", {
  syntax: {
    severity: "error",
    about: "A module cannot be parsed, or uses syntax that a source cannot.",
    text: asGiven,
  },
  "bad-import": {
    severity: "error",
    about: "An imported file, package or name does not exist.",
    text: asGiven,
  },
  "import-cycle": {
    severity: "error",
    about: "Modules need one another's exports while they are still being run.",
    text: (chain: string[]) =>
      `These need one another while they run: ${chain.join(" → ")}. Make a body a function, as in () => ({ ... }), so that it is read later.`,
  },
  "parent-cycle": {
    severity: "error",
    about: "A profile, extension or logical model descends from itself.",
    text: (chain: string[]) => `This definition descends from itself: ${chain.join(" → ")}.`,
  },
  threw: {
    severity: "error",
    about: "A module, or a body that is a function, threw an exception.",
    text: asGiven,
  },
  skipped: {
    severity: "warning",
    about: "A source has a default export, but does not import `fcc`, so it is not run.",
    text: () =>
      'This file is skipped, as it does not import "fcc". Define resources with profile(), example() and the like.',
  },
  "bad-definition": {
    severity: "error",
    about: "A helper such as `profile` or `example` lacks an argument, or has one of the wrong kind.",
    text: asGiven,
  },
  "bad-value": {
    severity: "error",
    about: "A value cannot be written as FHIR JSON, or an imported resource stands where it cannot.",
    text: asGiven,
  },
  "unclear-decimal": {
    severity: "warning",
    about: "A number reaches a decimal element indirectly, and its source spells it in more than one way.",
    text: (spellings: string[]) =>
      `This number may have been written as ${spellings.join(" or as ")}. To keep its digits, write decimal("${spellings[0]}").`,
  },
  "unknown-name": {
    severity: "error",
    about: "No source or dependency has a definition with this name, id or URL.",
    text: ({ what, name, hint }: { what: string; name: string; hint: string }) =>
      `There is no ${what} "${name}" in the guide or its dependencies.${hint}`,
  },
  "unknown-property": {
    severity: "error",
    about: "A profile or one of its rules has a property that means nothing.",
    text: ({ owner, name, hint }: { owner: string; name: string; hint: string }) =>
      `${owner} has no property "${name}".${hint}`,
  },
  "unknown-path": {
    severity: "error",
    about: "A path in `diff` or `mustSupport` names an element or slice that does not exist.",
    text: asGiven,
  },
  "bad-rule": { severity: "error", about: "A rule cannot be applied to its element.", text: asGiven },
  "types-not-written": {
    severity: "warning",
    about: "The editor's types could not be written to `.fcc/types`.",
    text: (cause: string) => `The editor's types in .fcc/types could not be written: ${cause}`,
  },
});
