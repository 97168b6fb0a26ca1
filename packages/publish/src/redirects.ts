import { type Context, escapeHtml } from "@fcc/core";
import { asHref, isSafePath, pathUnder, wayUp } from "./addresses.ts";

/** It tells the pages that a publication makes from those of the guide, and from anyone else's. */
export const signature = '<meta name="generator" content="fcc publish">';

export const isSigned = (page: Buffer | undefined): boolean => page?.includes(signature) === true;

/** The file that a static host serves for each canonical URL, and the page that it leads to. */
export function canonicalPages(ctx: Context): Map<string, string> {
  const pages = new Map<string, string>();
  const definitions = ctx.entries().filter(({ url }) => url);
  const add = (folder: string | undefined, url: string): void => {
    const page = ctx.pageOf(url);
    if (folder && page && isSafePath(folder)) pages.getOrInsert(`${folder}/index.html`, page);
  };
  // A URL need not end in its resource's type and id.
  for (const { url = "" } of definitions) add(pathUnder(ctx.config.canonical, url), url);
  for (const { url = "", key } of definitions) add(key, url);
  return pages;
}

/** Both paths are from one folder. The script keeps the anchor, and serves hosts that add no `/` to a folder's URL. */
export function redirect(from: string, to: string): string {
  const href = escapeHtml(wayUp(from) + asHref(to));
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8">${signature}<title>${escapeHtml(to)}</title>
<link rel="canonical" href="${href}">
<script>location.replace(new URL(document.querySelector("link").getAttribute("href")+location.hash,location.origin+location.pathname.replace(/(\\/index(\\.html)?|\\/)?$/,"/")))</script>
<noscript><meta http-equiv="refresh" content="0; url=${href}"></noscript></head>
<body><p>See <a href="${href}">${escapeHtml(to)}</a>.</p></body></html>
`;
}

/** Where a page made by `redirect` leads, from the folder that it was made for. */
export function targetOf(page: Buffer): string {
  return decodeURIComponent(/rel="canonical" href="(?:\.\.\/)*([^"]*)"/.exec(page.toString())?.[1] ?? "index.html");
}
