import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Context, defineTask, type GuideEntry, label } from "@fcc/core";
import { isObject } from "@fcc/fhir";
import { authoredText, introOrNotes } from "../authored/index.ts";
import { labelOf } from "../guide/groups.ts";
import { flatten, pageTree } from "../guide/page-tree.ts";
import { isOwnGuide } from "../html/links.ts";
import { markdown } from "../html/safe-markdown.ts";
import { shortened, textOf } from "../html/text.ts";

/** `names` are searched but not shown. theme/search.js reads these. */
type SearchDocument = [url: string, title: string, context: string, text: string, names: string, isExample?: 1];

const maxText = 6000;

/** A page's opening, and each of its sections. */
function sectionsOf(path: string, title: string, markup: string): SearchDocument[] {
  const [opening = "", ...rest] = markup.split(/<h[2-4] (?:[^>]* )?id="([^"]+)"[^>]*>(.*?)<\/h[2-4]>/s);
  const documents: SearchDocument[] = [[path, title, label("Page"), shortened(textOf(opening), maxText), ""]];
  for (let at = 0; at < rest.length; at += 3) {
    const [id, heading = "", text = ""] = rest.slice(at, at + 3).map(textOf);
    documents.push([`${path}#${id}`, heading, title, shortened(text, maxText), ""]);
  }
  return documents;
}

/** The codes and elements that a definition is about. */
function termsIn(value: unknown, terms: Set<string>): Set<string> {
  for (const item of [value].flat()) {
    if (!isObject(item) || terms.size > maxText) continue;
    for (const term of [item.code, item.display, item.path, item.sliceName])
      if (typeof term === "string") terms.add(term);
    for (const part of ["concept", "compose", "include", "differential", "element"]) termsIn(item[part], terms);
  }
  return terms;
}

const resourceDocument = defineTask("site:search-document", (ctx, key): SearchDocument => {
  const entry = ctx.entry(key) as GuideEntry;
  const { title, description } = ctx.describe(key);
  const around = [introOrNotes(ctx, entry, "intro"), introOrNotes(ctx, entry, "notes")].map((part) => part?.markup);
  const prose = shortened(textOf([markdown(ctx, description).text, ...around].join(" ")), maxText);
  const terms = entry.example ? [] : termsIn(ctx.transformed(key), new Set());
  const names = [entry.id, entry.name, entry.url].filter(Boolean).join(" ");
  return [
    `${entry.fileStem}.html`,
    title,
    labelOf(ctx, entry),
    [prose, ...terms].join(" ").trim(),
    names,
    ...(entry.example ? ([1] as const) : ([] as const)),
  ];
});

/** MiniSearch and all that it searches, as a script, since a page opened from a file cannot fetch. */
export function searchScript(ctx: Context): string {
  const pages = flatten(ctx.get(pageTree)).flatMap(({ path, title, file }) =>
    sectionsOf(path, title, file ? authoredText(ctx, file, { page: path }).markup : ""),
  );
  const resources = ctx.entries().filter((entry) => !isOwnGuide(ctx, entry));
  const documents = [...pages, ...resources.map(({ key }) => ctx.get(resourceDocument, key))];
  const library = readFileSync(join(dirname(require.resolve("minisearch")), "../umd/index.js"), "utf8");
  const code = library.replace(/^\s*\/\*\*[\s\S]*?\*\/\n|^\/\/# sourceMappingURL.*/gm, "");
  return `/*! MiniSearch, by Luca Ongaro. MIT licence. */\n${code}\nwindow.fccDocuments = ${JSON.stringify(documents)};\n`;
}
