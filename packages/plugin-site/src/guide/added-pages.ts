import type { Context, SiteContribution } from "@fcc/core";
import { isPageName } from "./page-tree.ts";

type AddedPage = NonNullable<SiteContribution["pages"]>[number];

/** The pages that plugins add. Only one from `listPages` may lie in a folder. */
export function addedPages(ctx: Context): { plugin: string; page: AddedPage; isLegal: boolean }[] {
  const isInFolder = (path: string): boolean =>
    isPageName(path) || (/^\w[\w.+-]*\//.test(path) && isInFolder(path.slice(path.indexOf("/") + 1)));
  return ctx.config.plugins.flatMap(({ name: plugin, site }) => [
    ...(site?.pages ?? []).map((page) => ({ plugin, page, isLegal: isPageName(page.path) })),
    ...(site?.listPages?.(ctx) ?? []).map((page) => ({ plugin, page, isLegal: isInFolder(page.path) })),
  ]);
}

/** A page whose links were written for the top of the site, for its place in a folder. */
export function movedTo(path: string, document: string): string {
  const up = "../".repeat(path.split("/").length - 1);
  return up
    ? document.replace(/<[a-z][^>]*>/gi, (tag) => tag.replace(/\s(?:href|src)="(?![a-z][\w+.-]*:|[/#"])/gi, `$&${up}`))
    : document;
}
