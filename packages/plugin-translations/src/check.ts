import { posix } from "node:path";
import { type Context, defineTask, type Problem } from "@fcc/core";
import { didYouMean } from "@fcc/fhir";
import { matcher } from "./attach.ts";
import { isUnreviewed, labelsSubject, readingOf, subjectOf, translationFiles } from "./files.ts";
import type { Entry } from "./formats/format.ts";
import { supplemented } from "./language-pack.ts";
import { problems } from "./problems.ts";
import { type Text, textsOf } from "./texts.ts";

/** The texts of a resource, or for `Type/$all` of every resource of the type. */
export function textsAbout(subject: string, ctx: Context): Text[] {
  const keys = subject.endsWith("/$all") ? ctx.entries(subject.split("/")[0]).map(({ key }) => key) : [subject];
  return keys.flatMap((key) => textsOf(ctx.transformed(key) ?? {}, ctx.types));
}

/**
 * The entries of one language that translate no text. Where one's key has just one text without an entry, and just
 * one such entry, that text is what its source has become.
 */
export function leftOver(entries: Entry[], texts: Text[]): Map<Entry, Text | undefined> {
  const matching = matcher(entries);
  const used = new Set(texts.flatMap(matching));
  const open = texts.filter((text) => !matching(text).some((entry) => entry.target && !isUnreviewed(entry)));
  const unused = entries.filter((entry) => !used.has(entry) && entry.target.trim());
  const sameKey = Map.groupBy(unused, ({ key }) => key);
  return new Map(
    unused.map((entry) => {
      const [text, ...others] = open.filter(({ keys }) => keys.includes(entry.key));
      const isCertain = sameKey.get(entry.key)?.length === 1 && others.every(({ source }) => source === text?.source);
      return [entry, isCertain ? text : undefined];
    }),
  );
}

function labelFault({ source, target }: Entry): Problem | undefined {
  const hole = target.match(/\{\w+\}/g)?.find((it) => !source.includes(it));
  return hole ? problems["bad-label"]({ source, hole }) : undefined;
}

const checkFile = defineTask("translations:check", (ctx, file) => {
  const subject = ctx.get(subjectOf, file);
  if (supplemented(file, ctx)) return;
  if (!subject) {
    const hint = didYouMean(
      posix.parse(file).name,
      ctx.entries().map(({ fileStem }) => fileStem),
    );
    return ctx.report(problems["unused-file"](hint), { file, line: 1 });
  }
  const { languages } = ctx.config;
  const texts = subject === labelsSubject ? undefined : textsAbout(subject, ctx);
  for (const [language, entries] of Map.groupBy(ctx.get(readingOf, file).entries, (entry) => entry.language)) {
    if (!language || !languages.includes(language)) {
      ctx.report(problems["unknown-language"]({ language, all: languages }), { file, line: entries[0]?.line });
    }
    const left = leftOver(texts ? entries : [], texts ?? []);
    for (const entry of entries.filter(({ key, target }) => target.trim() && !key.startsWith("!!"))) {
      const now = left.get(entry)?.source;
      const unused = left.has(entry) && (now ? problems.stale({ ...entry, now }) : problems.unused(entry));
      const problem = unused || (isUnreviewed(entry) ? problems.unreviewed() : texts ? undefined : labelFault(entry));
      if (problem) ctx.report(problem, { file, line: entry.line });
    }
  }
});

/** Reports each translation that is not used, at its line. */
export const checkAll = defineTask("translations:check-all", (ctx) => {
  for (const file of translationFiles(ctx)) ctx.get(checkFile, file);
});
