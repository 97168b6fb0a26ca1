import { defineProblems } from "@fcc/core";

export const problems = defineProblems("publisher", {
  "not-loaded": {
    severity: "warning",
    about: "A file looks like a resource, a map or a library, but is no source of the guide.",
    text: ({ others, why }: { others: number; why: string }) =>
      `This file${others > 0 ? ` and ${others} more like it are` : " is"} not loaded: ${why}`,
  },
  "parameter-ignored": {
    severity: "info",
    about: "The guide sets a parameter that fcc does not act on.",
    text: ({ code, why }: { code: string; why: string }) => `The parameter "${code}" has no effect. ${why}`,
  },
  "empty-string": {
    severity: "warning",
    about: "A canonical resource has an empty string, which FHIR forbids. It is left out.",
    text: (name: string) =>
      `The empty "${name}" is left out, as FHIR has no empty strings. It clears nothing that is inherited.`,
  },
  "element-id": {
    severity: "warning",
    about: "An element's id names other slices than its place in the differential does. The place counts.",
    text: ({ written, id }: { written: string; id: string }) =>
      `The id ${written} is replaced by ${id}, which follows from the element's path and position.`,
  },
  "build-date": {
    severity: "warning",
    about: "A resource needs a date and the guide has none, so the day of the build is used.",
    text: () =>
      "This needs a date and gets today's, so tomorrow's build will differ. Give it or the guide a \"date\", commit the guide to git, or set SOURCE_DATE_EPOCH.",
  },
  "oid-unrecorded": {
    severity: "warning",
    about: "`auto-oid-root` gave OIDs that `oids.ini` does not record yet.",
    text: ({ keys, file }: { keys: string[]; file: string }) =>
      `${file} has no OID for ${keys.slice(0, 3).join(", ")}${keys.length > 3 ? ` and ${keys.length - 3} more` : ""}. ` +
      "The new ones can change until they are recorded: replace that file with the oids.ini that a build writes beside package.tgz.",
  },
  "bad-oid-root": {
    severity: "error",
    about: "The `auto-oid-root` parameter is not an OID.",
    text: (root: string) => `"auto-oid-root" must be an OID such as 2.999.1, not "${root}". No OIDs are given.`,
  },
  "no-example": {
    severity: "warning",
    about: "Nothing in the guide shows a profile or an extension in use.",
    text: (kind: string) => `The guide has no example of this ${kind}.`,
  },
  shareable: {
    severity: "warning",
    about: "A code system, value set, concept map or measure lacks an element of FHIR's Shareable profile for it.",
    text: ({ type, name }: { type: string; name: string }) => `To be shareable, a published ${type} needs "${name}".`,
  },
  "unknown-code-system": {
    severity: "warning",
    about: "A code system is defined nowhere that fcc can see, so its codes are not checked.",
    text: (system: string) =>
      `The code system ${system} is not defined in the guide or its dependencies, so its codes are not checked.`,
  },
  "inactive-concept": {
    severity: "warning",
    about: "A value set lists a concept that is no longer active.",
    text: ({ system, code }: { system: string; code: string }) => `The code "${code}" of ${system} is inactive.`,
  },
});
