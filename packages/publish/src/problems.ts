import { type Diagnostic, defineProblems } from "@fcc/core";

export const problems = defineProblems("publish", {
  "bad-request": {
    severity: "error",
    about: "`publication-request.json` is malformed, or disagrees with the config.",
    text: (reason: string) => reason,
  },
  "already-published": {
    severity: "error",
    about: "The folder already has this version, and the request is no technical correction.",
    text: ({ version, where }: { version: string; where: string }) =>
      `Version ${version} is already in ${where}. Raise the version, or ask for a "technical-correction" in publication-request.json.`,
  },
  "bad-folder": {
    severity: "error",
    about:
      "The folder cannot take the release: it is another guide's, its list is damaged, or something is in the way.",
    text: (reason: string) => reason,
  },
  "not-acted-on": {
    severity: "info",
    about: "`publication-request.json` asks for something that fcc does not do, such as an entry in HL7's registry.",
    text: (keys: string[]) => `fcc does not act on ${keys.join(", ")}.`,
  },
  "unreleased-dependency": {
    severity: "warning",
    about: "The release depends on a CI build or a local package, which its users cannot get as it was.",
    text: (id: string) => `The release depends on ${id}, which is no released version.`,
  },
  "name-taken": {
    severity: "warning",
    about:
      "A file of the site has a name that the published folder needs for itself, so only the version's own folder has it.",
    text: ({ path, folder }: { path: string; folder: string }) =>
      `The site's ${path} is only in ${folder}/, as the top of the folder needs that name.`,
  },
});

/** Why a release cannot be published. The folder is as it was. */
export class Refusal extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}
