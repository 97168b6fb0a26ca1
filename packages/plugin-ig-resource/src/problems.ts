import { defineProblems } from "@fcc/core";

export const problems = defineProblems("ig-resource", {
  "unknown-resource": {
    severity: "warning",
    about:
      "The config's `resources`, `groups` or `pin-manifest` names a resource that the guide does not have. An error where the IG Publisher stops.",
    text: ({ setting, name, hint }: { setting: string; name: string; hint: string }) =>
      `${setting} names "${name}", but the guide has no such resource.${hint}`,
  },
  "id-case": {
    severity: "warning",
    about: "Two ids differ only in case, so their files would be one on Windows and macOS.",
    text: ({ first, second, file }: { first: string; second: string; file: string }) =>
      `${second} and ${first} differ only in case. Other tools may lose one, and fcc names its files ${file}. Change an id.`,
  },
  "two-groups": {
    severity: "warning",
    about: "A resource is put in two groups, and can be in only one.",
    text: ({ key, first, second }: { key: string; first: string; second: string }) =>
      `${key} is put in the groups "${first}" and "${second}". It is listed under "${second}".`,
  },
  "bad-parameter": {
    severity: "warning",
    about: "A parameter of the guide has a value that means nothing.",
    text: ({ code, value, allowed }: { code: string; value: string; allowed: string[] }) =>
      `The parameter "${code}" cannot be "${value}", and is ignored. Use one of ${allowed.join(", ")}.`,
  },
  "attachment-missing": {
    severity: "error",
    about: "The file that an `ig-loader-<file>` placeholder names is in no `path-binary` folder.",
    text: ({ name, folders }: { name: string; folders: string[] }) =>
      folders.length > 0
        ? `The file "${name}" is not in ${folders.join(" or ")}.`
        : `The file "${name}" cannot be found. Set the parameter "path-binary" to its folder.`,
  },
});
