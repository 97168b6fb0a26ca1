import { defineProblems } from "@fcc/core";

export const problems = defineProblems("narrative", {
  "bad-template": {
    severity: "warning",
    about: "A template in `input/liquid` cannot be run, or gives what is no narrative. The standard one is used.",
    text: ({ key, cause }: { key: string; cause: string }) =>
      `${key} gets the standard narrative, since its template fails: ${cause}`,
  },
});
