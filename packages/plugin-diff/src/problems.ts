import { defineProblems } from "@fcc/core";

export const problems = defineProblems("diff", {
  "package-missing": {
    severity: "warning",
    about: "The package that a comparison parameter names cannot be had, so the site lacks that comparison.",
    text: ({ parameter, value, reason }: { parameter: string; value: string; reason: string }) =>
      `The site has no comparison for "${parameter}: ${value}". ${reason}`,
  },
  "dependency-missing": {
    severity: "warning",
    about:
      "A dependency of the release that is compared with cannot be had, so changes that come through it may be missed.",
    text: ({ release, id }: { release: string; id: string }) =>
      `${release} depends on ${id}, which cannot be had. Changes that come through it may be missed or misjudged.`,
  },
  "unused-acceptance": {
    severity: "warning",
    about: "An entry of `diff.accept` matches no breaking change.",
    text: (entry: string) => `diff.accept names ${entry}, which is no breaking change. Remove it after a release.`,
  },
  "no-reason": {
    severity: "warning",
    about: "An entry of `diff.accept` has an empty reason, so it accepts nothing.",
    text: (resource: string) => `diff.accept gives no reason for ${resource}, so that entry accepts nothing.`,
  },
});
