import { defineProblems } from "@fcc/core";

export const problems = defineProblems("existing", {
  "bad-page-factory": {
    severity: "error",
    about: "The file that `page-factory` names is missing or incomplete, so its pages are not made.",
    text: ({ file, why }: { file: string; why: string }) => `The page factory ${file} makes no pages: ${why}`,
  },
});
