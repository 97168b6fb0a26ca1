import type { Context, PageConfig } from "@fcc/core";
import type { JsonObject } from "@fcc/fhir";
import { present } from "./elements.ts";

const pageFolders = ["input/pagecontent", "input/pages", "input/resource-docs"];

const smallWords = new Set(
  `a an and as at because but by en for if in neither nor of on only or over per so some than that the to up upon v vs
  versus via when with without yet`.split(/\s+/),
);

const stemOf = (file: string): string => file.replace(/\.[^./]*$/, "");

/** `general-guidance` and `generalGuidance` both give "General Guidance". */
function titleOf(stem: string): string {
  const words = stem.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|\d+/gu) ?? [stem];
  const staysSmall = (word: string, at: number): boolean => at > 0 && at < words.length - 1 && smallWords.has(word);
  return words
    .map((word, at) => (staysSmall(word, at) ? word : word.charAt(0).toUpperCase() + word.slice(1)))
    .join(" ");
}

/** Without a list in the config: the home page, then `2_name.md` by number, then the rest by name. */
function pagesOnDisk(ctx: Context): PageConfig[] {
  const files = pageFolders
    .flatMap((folder) => ctx.listFiles(folder).map((file) => file.slice(folder.length + 1)))
    .filter((file) => /^[^/]+\.(md|xml)$/i.test(file) && !/-(intro|notes)$/.test(stemOf(file)));
  const rankOf = (stem: string): number =>
    stem === "index" ? -1 : Number(/^(\d+)_/.exec(stem)?.[1] ?? Number.MAX_SAFE_INTEGER);
  const sortKey = (stem: string): string => stem.toLowerCase();
  return [...new Map(files.map((file) => [stemOf(file), file]))]
    .sort(([a], [b]) => rankOf(a) - rankOf(b) || (sortKey(a) < sortKey(b) ? -1 : 1))
    .map(([stem, file]) => ({ file, title: stem === "index" ? "Home" : titleOf(stem.replace(/^\d+_/, "")) }));
}

/** `definition.page`. */
export function pageTree(ctx: Context): JsonObject {
  const elementFor = ({ file, title, generation, extension, pages = [] }: PageConfig): JsonObject => {
    const name = encodeURI(`${stemOf(file)}.html`.toWellFormed());
    return present({
      extension,
      ...(ctx.target.release === "r5" ? { sourceUrl: name, name } : { nameUrl: name }),
      title: title ?? titleOf(stemOf(file)),
      generation: generation ?? (/\.md$/i.test(file) ? "markdown" : "html"),
      page: pages.map(elementFor),
    });
  };
  const pages = ctx.config.pages?.length ? ctx.config.pages : pagesOnDisk(ctx);
  return elementFor({ file: "toc.html", title: "Table of Contents", pages });
}
