import { defineProblems } from "./contract/diagnostic.ts";

const asGiven = (message: string): string => message;

export const problems = defineProblems("core", {
  usage: { severity: "error", about: "The command line cannot be followed.", text: asGiven },
  "no-config": {
    severity: "error",
    about: "The folder holds no guide.",
    text: (root: string) =>
      `There is no guide in ${root}: it has no fcc.config.ts, sushi-config.yaml, ig.ini or FHIR package.json. Run "fcc init" to start one.`,
  },
  "bad-config": { severity: "error", about: "The config cannot be loaded, or a key in it is wrong.", text: asGiven },
  "source-missing": {
    severity: "warning",
    about: "A folder in `sources` has no file that a loader reads.",
    text: (dir: string) => `The source "${dir}" does not exist, or holds no file that its loader reads.`,
  },
  "package-missing": {
    severity: "error",
    about: "A FHIR package could not be found. For an automatic or transitive dependency it is a warning.",
    text: ({ id, reason }: { id: string; reason: string }) => `The package ${id} is missing. ${reason}`,
  },
  "package-warning": {
    severity: "warning",
    about: "A package could not be refreshed, or the lock file could not be used.",
    text: asGiven,
  },
  "follows-from-missing-package": {
    severity: "warning",
    about: "Stands for all that could not be found or checked while a declared dependency is missing.",
    text: ({ count, names }: { count: number; names: string[] }) =>
      `${count} ${count === 1 ? "use" : "uses"} of definitions that a missing package may hold could not be checked: ` +
      `${names.slice(0, 5).join(", ")}${names.length > 5 ? ` and ${names.length - 5} more` : ""}.`,
  },
  "unreadable-file": {
    severity: "error",
    about: "A file cannot be read or decoded, or is too large.",
    text: (cause: string) => cause,
  },
  "outside-guide": {
    severity: "error",
    about: "A setting, page, import or link leads to a hidden file, or to one outside the guide. See trust.md.",
    text: asGiven,
  },
  "no-cache": {
    severity: "warning",
    about: "The build cache is behind a link, and is not used.",
    text: (cause: string) => `The cache is not used: ${cause}`,
  },
  duplicate: {
    severity: "error",
    about: "Two resources have one type and id, or one URL and version.",
    text: ({ what, first }: { what: string; first: string }) => `${what} is defined twice: here, and in ${first}.`,
  },
  overridden: {
    severity: "warning",
    about: "A FSH definition gives way to a JSON or XML resource with the same id, as in SUSHI.",
    text: ({ key, winner }: { key: string; winner: string }) =>
      `${key} is ignored, as it is also defined in ${winner}.`,
  },
  "unknown-type": {
    severity: "error",
    about: "The resource type of an instance cannot be told from its profile.",
    text: ({ id, instanceOf }: { id: string; instanceOf: string }) =>
      `"${id}" is an instance of "${instanceOf}", which does not lead to a resource type.`,
  },
  cycle: {
    severity: "error",
    about: "A definition depends on itself.",
    text: (chain: string[]) => `Circular definition: ${chain.join(" → ")}.`,
  },
  "plugin-failed": {
    severity: "error",
    about: "A plugin or loader threw an exception, or broke the contract.",
    text: ({ plugin, hook, subject, cause }: { plugin: string; hook: string; subject?: string; cause: string }) =>
      `The plugin "${plugin}" failed in ${hook}${subject ? ` for ${subject}` : ""}: ${cause}`,
  },
  "unknown-hook": {
    severity: "warning",
    about: "A plugin has a hook that fcc does not know, and so never calls.",
    text: ({ plugin, key, hint }: { plugin: string; key: string; hint: string }) =>
      `The plugin "${plugin}" has "${key}", which is no hook, so fcc ignores it.${hint || " Remove it, or see docs/plugins.md for the hooks."}`,
  },
  "duplicate-plugin": {
    severity: "warning",
    about: "Two plugins have one name.",
    text: (name: string) =>
      `Two plugins are named "${name}", and both run. Rename one, or drop the first: defaults().filter(({ name }) => name !== "${name}").`,
  },
  "duplicate-file": {
    severity: "warning",
    about: "Two different files are emitted at one path.",
    text: ({ path, lost, kept }: { path: string; lost: string; kept: string }) =>
      `The plugins "${lost}" and "${kept}" both emit ${path}, and only that of "${kept}" is written. Give one another path.`,
  },
  "negative-passed": {
    severity: "error",
    about: "A negative example did not fail in the way that it declares.",
    text: ({ expected, found }: { expected: string; found: string[] }) =>
      `This negative example must fail with "${expected}", but ${found.length ? `it fails only with ${found.join(", ")}` : "it is valid"}.`,
  },
  "unused-suppression": {
    severity: "warning",
    about: "A suppression in the config matches nothing.",
    text: ({ code, resource }: { code: string; resource?: string }) =>
      `The suppression of "${code}"${resource ? ` for ${resource}` : ""} matches nothing. Remove it.`,
  },
  "cannot-ignore": {
    severity: "info",
    about: "A line of `ignoreWarnings.txt` names an error, which it cannot silence.",
    text: ({ count, code }: { count: number; code: string }) =>
      `This line names ${count === 1 ? "an error" : `${count} errors`} (${code}), but only warnings and notes can be ignored. Mend the error, or list it under "suppress" in fcc.config.ts.`,
  },
  "output-failed": { severity: "error", about: "The output cannot be written.", text: asGiven },
});
