import { type Context, defineTask, label, type MenuItem } from "@fcc/core";
import { addedPages } from "../guide/added-pages.ts";
import { includeSources } from "../guide/folders.ts";
import { groups } from "../guide/groups.ts";
import { flatten, type GuidePage, inLanguage, pageTree } from "../guide/page-tree.ts";
import { isTranslation } from "../guide/translated-files.ts";
import { problems } from "../problems.ts";

/** What every page's sidebar holds. It names no resource, so that the site grows linearly. */
export interface Navigation {
  menu: MenuItem[];
  /** Where the menu is written. */
  menuFile?: string;
  groups: { id: string; label: string; url: string }[];
  /** The standard pages, and those of plugins, that the menu does not have. */
  more: MenuItem[];
}

export const navigation = defineTask("site:navigation", (ctx): Navigation => {
  const pages = ctx.get(pageTree);
  const menuFile = ctx.get(includeSources).get("menu.xml");
  const written = menuFile ? authoredMenu(ctx, menuFile) : configuredMenu(ctx);
  const menu = written?.length ? translated(ctx, written, menuFile) : pages.map(menuItem);
  const hasOwnList = flatten(pages).some(({ path, file }) => path === "artifacts.html" && file);
  const inMenu = new Set(urlsIn(menu));
  const added = addedPages(ctx).flatMap(({ page, isLegal }) => (isLegal ? page : []));
  return {
    menu,
    menuFile: menuFile ?? ctx.config.file,
    groups: ctx
      .get(groups)
      .map(({ id, name }, at) => ({ id, label: name, url: `${hasOwnList ? "toc" : "artifacts"}.html#${at + 1}` })),
    more: [
      { label: label("All artifacts"), url: "artifacts.html" },
      { label: label("Profile map"), url: "profile-map.html" },
      ...added.map(({ title, path }) => ({ label: label(title), url: path })),
      { label: label("Table of contents"), url: "toc.html" },
      { label: label("Downloads"), url: "downloads.html" },
      { label: label("QA report"), url: "qa.html" },
    ].filter(({ url }) => !inMenu.has(url)),
  };
});

export function urlsIn(items: MenuItem[]): string[] {
  return items.flatMap(({ url, items: below = [] }) => [...(url ? [url] : []), ...urlsIn(below)]);
}

/** A menu that has no translation of its own gets those of the pages' titles and of the labels. */
function translated(ctx: Context, items: MenuItem[], file: string | undefined): MenuItem[] {
  if (ctx.language === ctx.config.language || (file && isTranslation(ctx, file))) return items;
  return items.map((item) => ({
    ...item,
    label: inLanguage(ctx, item.label),
    items: item.items && translated(ctx, item.items, file),
  }));
}

function menuItem({ title, path, pages }: GuidePage): MenuItem {
  return { label: title, url: path, items: pages.map(menuItem) };
}

const menus = (): typeof import("./menu.ts") => require("./menu.ts");

function configuredMenu(ctx: Context): MenuItem[] {
  const { menu = [] } = ctx.config;
  return /\{[{%]/.test(JSON.stringify(menu)) ? menus().withLiquid(ctx, menu) : menu;
}

function authoredMenu(ctx: Context, file: string): MenuItem[] {
  const items = menus().readMenu(ctx, file);
  if (!items.length) ctx.report(problems["bad-menu"](), { file });
  return items;
}
