import { posix } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { translationFolders } from "@fcc/existing";
import type { Entry } from "./formats/format.ts";
import { formatOf } from "./formats/index.ts";
import { problems } from "./problems.ts";

/** The subject of `labels.po` and its like. */
export const labelsSubject = "labels";

/** The files of translations. Folders below these hold pages. */
export function translationFiles(ctx: Context): string[] {
  return translationFolders(ctx.config).flatMap((folder) =>
    ctx.listFiles(folder).filter((file) => posix.dirname(file) === folder && /\.(po|xliff|xlf|json)$/i.test(file)),
  );
}

/** What a file translates: `Type/id`, `Type/$all` or the labels. Of `a` and `a-b`, `X-a-b.po` is about the second. */
export const subjectOf = defineTask("translations:subject", (ctx, file): string | undefined => {
  const name = posix.basename(file);
  if (/^labels[._-]/.test(name)) return labelsSubject;
  const [, type, rest = ""] = /^([A-Za-z]+)-(.*)$/.exec(name) ?? [];
  const ids = [...rest.matchAll(/[._-]/g)].map(({ index }) => rest.slice(0, index));
  const id = ids.findLast((it) => it === "$all" || ctx.entry(`${type}/${it}`));
  return id && `${type}/${id}`;
});

const bySubject = defineTask("translations:by-subject", (ctx) => ({
  ...Object.groupBy(translationFiles(ctx), (file) => ctx.get(subjectOf, file) ?? ""),
}));

/** The files about a resource or the labels, with its own before those for all of its type. */
export const filesAbout = defineTask("translations:files", (ctx, subject): string[] => {
  const files = ctx.get(bySubject);
  return [...(files[subject] ?? []), ...(files[subject.replace(/\/.*|^labels$/, "/$all")] ?? [])];
});

/** As PublisherBase.findLang: a step of its path, or else a part of its name. */
export function languageOfFile(file: string, languages: readonly string[]): string | undefined {
  const longestFirst = languages.toSorted((a, b) => b.length - a.length);
  const steps = file.split("/").slice(0, -1).reverse();
  const inFolder = steps
    .map((step) => longestFirst.find((code) => step === code || step.endsWith(`-${code}`)))
    .find(Boolean);
  const parts = `${posix.parse(file).name.replace(/[._]/g, "-")}-`;
  // In `X-en-es.po`, the last is the one translated into.
  const place = (code: string): number => parts.lastIndexOf(`-${code}-`);
  return inFolder ?? longestFirst.filter((code) => place(code) >= 0).sort((a, b) => place(b) - place(a))[0];
}

/** Texts are equal whatever their line ends, and the blanks around them. */
export function comparable(text: string): string {
  return text.replace(/\r\n?/g, "\n").trim();
}

/** A file's entries, each with its language if that can be told. `faulty` says that some may have been missed. */
export const readingOf = defineTask("translations:read", (ctx, file): { entries: Entry[]; faulty: boolean } => {
  const text = ctx.readText(file);
  if (!text?.trim()) return { entries: [], faulty: text === undefined };
  const { entries, faults } = formatOf(file).read(text);
  for (const { message, line, column } of faults.slice(0, 20))
    ctx.report(problems.syntax(message), { file, line, column });
  const { languages } = ctx.config;
  const language = languageOfFile(file, languages) ?? /^\s*"Language: *([\w-]+)/m.exec(text)?.[1];
  // Tools differ in writing `pt-BR`, `pt-br` or `pt_BR`.
  const declared = (code: string | undefined): string | undefined =>
    languages.find((it) => it.toLowerCase() === code?.toLowerCase().replace("_", "-")) ?? code;
  return {
    entries: entries.map((entry) => ({
      ...entry,
      source: comparable(entry.source),
      language: declared(entry.language ?? language),
    })),
    faulty: faults.length > 0,
  };
});

/** The Publisher's files mark a stale translation with `!!`. */
export function isUnreviewed({ target, fuzzy }: Entry): boolean {
  return fuzzy === true || target.startsWith("!!");
}

/** The translations of a subject that are ready to use. It has no lines, so a moved entry changes nothing. */
export const translationsOf = defineTask("translations:ready", (ctx, subject): Entry[] =>
  ctx
    .get(filesAbout, subject)
    .flatMap((file) => ctx.get(readingOf, file).entries)
    .filter((entry) => entry.language && entry.target.trim() && !isUnreviewed(entry))
    .map(({ key, source, target, language }) => ({ key, source, target, language })),
);
