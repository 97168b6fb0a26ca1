import { defineProblems } from "@fcc/core";

export const problems = defineProblems("terminology", {
  "server-failed": {
    severity: "warning",
    about: "The terminology server left questions unanswered. The next build asks them again.",
    text: ({ server, cause }: { server: string; cause: string }) =>
      `Some codes are not checked, because of the terminology server ${server}: ${cause}.`,
  },
  "cache-damaged": {
    severity: "warning",
    about: "A line in the terminology cache cannot be read, as after a merge conflict.",
    text: () => "This line of the terminology cache holds no answer, and is skipped. It is safe to delete.",
  },
  "cache-too-new": {
    severity: "warning",
    about: "A file of the terminology cache is in the format of a later fcc.",
    text: () => "A later version of fcc wrote this file of the terminology cache. Upgrade fcc to use its answers.",
  },
  "cache-unwritable": {
    severity: "warning",
    about: "The terminology server's answers could not be saved.",
    text: (cause: string) => `The terminology server's answers cannot be saved here (${cause}), so they are not used.`,
  },
});
