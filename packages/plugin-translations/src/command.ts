import { posix } from "node:path";
import type { Context, MenuItem } from "@fcc/core";
import { languageFolders } from "@fcc/existing";
import type { JsonObject } from "@fcc/fhir";
import { matcher } from "./attach.ts";
import { leftOver, textsAbout } from "./check.ts";
import { filesAbout, labelsSubject, languageOfFile, readingOf } from "./files.ts";
import type { Entry, NewEntry } from "./formats/format.ts";
import { formatOf } from "./formats/index.ts";
import { catalogue } from "./labels.ts";
import { problems } from "./problems.ts";
import { translationIn } from "./texts.ts";

const formats = ["po", "xliff", "json"];

/** A resource's texts that have no entry yet. Where one has only changed, its old translation is offered, marked `!!`. */
function missingTexts(key: string, entries: Entry[], language: string, ctx: Context): NewEntry[] {
  const texts = textsAbout(key, ctx);
  const matching = matcher(entries);
  const earlier = new Map([...leftOver(entries, texts)].map(([entry, text]) => [text, entry]));
  // What the guide's list of artifacts only repeats is translated in the resource's own file.
  const repeated = new Set(
    key.startsWith("ImplementationGuide/")
      ? ctx.entries().flatMap((it) => (it.key === key ? [] : ownLabels(it.key, ctx)))
      : [],
  );
  return texts
    .filter((text) => text.offered && matching(text).length === 0 && !translationIn(text, language))
    .filter(({ keys, source }) => !(keys[0]?.includes(".definition.resource.") && repeated.has(source)))
    .map((text) => {
      const old = earlier.get(text);
      const note = old ? `The original was: ${old.source}` : text.note;
      return {
        key: text.keys[0] as string,
        source: text.source,
        target: old ? `!!${old.target.replace(/^!!/, "")}` : "",
        note,
      };
    });
}

function ownLabels(key: string, ctx: Context): string[] {
  const { id, title, description } = ctx.transformed(key) ?? ({} as JsonObject);
  return (ctx.entry(key)?.url ? [id, title, description] : [id]).flatMap((text) =>
    typeof text === "string" ? text.trim() : [],
  );
}

/** The labels of the config's menu, and those of fcc's that it has no translation of. */
function missingLabels(entries: Entry[], language: string, ctx: Context): NewEntry[] {
  const inMenu = (items: MenuItem[] = []): string[] =>
    items.flatMap(({ label, items: below }) => [label, ...inMenu(below)]);
  const known = catalogue(language);
  return [...inMenu(ctx.config.menu), ...known.keys()]
    .filter(
      (source) =>
        !known.get(source) && !ctx.config.labels?.[language]?.[source] && !entries.some((it) => it.source === source),
    )
    .map((source) => ({ key: "label", source, target: "" }));
}

/** Adds what is missing to a subject's file in one language. It never changes or removes an entry. */
function fillFile(subject: string, name: string, language: string, format: string, ctx: Context): void {
  const readings = ctx.get(filesAbout, subject).map((file) => ({ file, ...ctx.get(readingOf, file) }));
  const own = readings.filter(
    ({ file, entries }) =>
      languageOfFile(file, ctx.config.languages) === language || entries.some((it) => it.language === language),
  );
  // Its faults are reported, and what they hide must not be written over.
  if (own.some(({ faulty }) => faulty)) return;
  const entries = own.flatMap((it) => it.entries).filter((it) => it.language === language);
  const missing =
    subject === labelsSubject ? missingLabels(entries, language, ctx) : missingTexts(subject, entries, language, ctx);
  const added = [...new Map(missing.toReversed().map((it) => [`${it.key} ${it.source}`, it])).values()].reverse();
  if (added.length === 0) return;
  const file =
    own.find((it) => !it.file.includes("$all"))?.file ??
    posix.join(languageFolders(ctx.config, language)[0] as string, `${name}.${format}`);
  const text = formatOf(file).append(ctx.readText(file), added, { name, from: ctx.config.language, to: language });
  const hasCrLf = Buffer.from(ctx.readBytes(file) ?? []).includes("\r\n");
  ctx.boundary.write(file, hasCrLf ? text.replaceAll("\n", "\r\n") : text);
  console.log(`${file}: ${added.length} to fill in`);
}

/** `fcc translations`. */
export function writeTranslations(ctx: Context, { format = "po", language }: Record<string, unknown>): void {
  const others = ctx.config.languages.slice(1);
  const fault =
    (others.length === 0 &&
      'The guide has one language. Add others with the parameter "i18n-lang", or with "languages" in fcc.config.ts.') ||
    (language !== undefined && !others.includes(`${language}`) && `--language must be one of: ${others.join(", ")}.`) ||
    (!formats.includes(`${format}`) && `--format must be one of: ${formats.join(", ")}.`);
  if (fault) {
    ctx.report(problems["bad-setting"](fault));
    return;
  }
  for (const code of language === undefined ? others : [`${language}`]) {
    for (const { key, fileStem } of ctx.entries()) fillFile(key, fileStem, code, `${format}`, ctx);
    fillFile(labelsSubject, "labels", code, `${format}`, ctx);
  }
}
