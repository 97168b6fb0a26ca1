import type { Context, PageConfig } from "@fcc/core";
import { pageFolders, pageRank, pageTitle } from "@fcc/existing";
import { type JsonObject, present } from "@fcc/fhir";

const stemOf = (file: string): string => file.replace(/\.[^./]*$/, "");

/** Without a list in the config: the home page, then `2_name.md` by number, then the rest by name. */
function pagesOnDisk(ctx: Context): PageConfig[] {
  const files = pageFolders.listed
    .flatMap((folder) => ctx.listFiles(folder).map((file) => file.slice(folder.length + 1)))
    .filter((file) => /^[^/]+\.(md|xml)$/i.test(file) && !/-(intro|notes)$/.test(stemOf(file)));
  const sortKey = (stem: string): string => stem.toLowerCase();
  return [...new Map(files.map((file) => [stemOf(file), file]))]
    .sort(([a], [b]) => pageRank(a) - pageRank(b) || (sortKey(a) < sortKey(b) ? -1 : 1))
    .map(([stem, file]) => ({ file, title: stem === "index" ? "Home" : pageTitle(stem.replace(/^\d+_/, "")) }));
}

/** `definition.page`. */
export function pageTree(ctx: Context): JsonObject {
  const elementFor = ({ file, title, generation, extension, pages = [] }: PageConfig): JsonObject => {
    const name = encodeURI(`${stemOf(file)}.html`.toWellFormed());
    return present({
      extension,
      ...(ctx.target.release === "r5" ? { sourceUrl: name, name } : { nameUrl: name }),
      title: title ?? pageTitle(stemOf(file)),
      generation: generation ?? (/\.md$/i.test(file) ? "markdown" : "html"),
      page: pages.map(elementFor),
    });
  };
  const pages = ctx.config.pages?.length ? ctx.config.pages : pagesOnDisk(ctx);
  return elementFor({ file: "toc.html", title: "Table of Contents", pages });
}
