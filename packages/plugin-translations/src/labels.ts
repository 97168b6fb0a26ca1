import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { comparable, labelsSubject, translationsOf } from "./files.ts";
import { textsOf, translationIn } from "./texts.ts";

let rows: string[][] | undefined;

/** fcc's own labels in a language, by their English text. A label that it does not have there is empty. */
export function catalogue(language: string): Map<string, string> {
  rows ??= readFileSync(join(import.meta.dir, "labels.tsv"), "utf8")
    .split(/\r?\n/)
    .filter((line) => line && !line.startsWith("#"))
    .map((line) => line.split("\t"));
  const [codes = [], ...labels] = rows;
  const column = codes.indexOf(language.toLowerCase().replace(/[-_].*/, ""));
  return new Map(labels.map((row) => [row[0] as string, row[column] ?? ""]));
}

const mapTask = (name: string, list: (ctx: Context) => [string, string][]) =>
  defineTask(name, (ctx) => new Map(list(ctx)), { transient: true, fingerprint: (map) => JSON.stringify([...map]) });

/** The catalogue, under the guide's `labels` files, under its config. */
const labels = mapTask("translations:labels", (ctx) => [
  ...catalogue(ctx.language),
  ...ctx
    .get(translationsOf, labelsSubject)
    .flatMap(({ language, source, target }): [string, string][] =>
      language === ctx.language ? [[source, target]] : [],
    ),
  ...Object.entries(ctx.config.labels?.[ctx.language] ?? {}),
]);

/** The ImplementationGuide's translations, by key and source. It does not wait for the whole resource to be made. */
const guideTexts = mapTask("translations:guide-texts", (ctx) => {
  const key = `ImplementationGuide/${ctx.config.guide.id}`;
  const inline = textsOf(ctx.source(key) ?? {}, ctx.types).map((text) => ({
    key: text.keys[0],
    source: text.source,
    target: translationIn(text, ctx.language) ?? "",
  }));
  const filed = ctx.get(translationsOf, key).filter(({ language }) => language === ctx.language);
  return [...inline, ...filed.toReversed()].flatMap((it): [string, string][] =>
    it.target ? [[`${it.key?.replace(/(\.page)+/, ".page")} ${it.source}`, it.target.trim()]] : [],
  );
});

export function translateText(text: string, element: string, ctx: Context): string | undefined {
  return (
    (element === "label" ? ctx.get(labels).get(text) : ctx.get(guideTexts).get(`${element} ${comparable(text)}`)) ||
    undefined
  );
}
