import { defineProblems } from "@fcc/core";

const asGiven = (message: string): string => message;
const quoted = (text: string): string => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);

export const problems = defineProblems("translations", {
  syntax: { severity: "error", about: "A file of translations is not well-formed.", text: asGiven },
  "unknown-language": {
    severity: "warning",
    about: "A file of translations is in none of the guide's languages, or does not say which it is in.",
    text: ({ language, all }: { language: string | undefined; all: string[] }) =>
      language
        ? `These translations are into "${language}", which is none of the guide's languages (${all.join(", ")}), so they get no pages. Add it to "i18n-lang".`
        : `These translations are not used: neither the file nor its folder names one of the guide's languages (${all.join(", ")}).`,
  },
  "unused-file": {
    severity: "warning",
    about: "A file of translations is named after no resource of the guide.",
    text: (hint: string) =>
      `This file is not used: its name does not start with the <Type>-<id> of a resource of the guide.${hint}`,
  },
  stale: {
    severity: "warning",
    about: "The original of a translation has changed, so the translation is not used.",
    text: ({ key, source, now }: { key: string; source: string; now: string }) =>
      `This translation is not used, since ${key} no longer says ${quoted(source)}. It says ${quoted(now)}.`,
  },
  unused: {
    severity: "warning",
    about: "A translation is of no text that its resource has.",
    text: ({ key, source }: { key: string; source: string }) =>
      key
        ? `This translation is not used: no ${key} says ${quoted(source)}.`
        : "This translation is not used: it names no element.",
  },
  unreviewed: {
    severity: "warning",
    about: "A translation is marked with `!!` or as fuzzy, so it is not used.",
    text: () => 'This translation is not used while it is marked for review. Check it, and remove its "!!" or "fuzzy".',
  },
  "bad-label": {
    severity: "warning",
    about: "The translation of a label has a hole, such as `{name}`, that the label lacks.",
    text: ({ source, hole }: { source: string; hole: string }) =>
      `The label ${quoted(source)} has no ${hole} to fill in.`,
  },
  "bad-setting": { severity: "error", about: "A setting or flag for languages cannot be acted on.", text: asGiven },
});
