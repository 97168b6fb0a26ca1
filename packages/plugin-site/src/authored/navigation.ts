import { type Context, defineTask, type MenuItem } from "@fcc/core";
import { includeSources } from "../guide/folders.ts";
import { groups } from "../guide/groups.ts";
import { flatten, type GuidePage, isPageName, pageTree } from "../guide/page-tree.ts";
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
  const menu = written?.length ? written : pages.map(menuItem);
  const hasOwnList = flatten(pages).some(({ path, file }) => path === "artifacts.html" && file);
  const inMenu = new Set(urlsIn(menu));
  const added = ctx.config.plugins.flatMap((plugin) => plugin.site?.pages ?? []).filter(({ path }) => isPageName(path));
  return {
    menu,
    menuFile: menuFile ?? ctx.config.file,
    groups: ctx
      .get(groups)
      .map(({ id, name }, at) => ({ id, label: name, url: `${hasOwnList ? "toc" : "artifacts"}.html#${at + 1}` })),
    more: [
      { label: "All artifacts", url: "artifacts.html" },
      { label: "Profile map", url: "profile-map.html" },
      ...added.map(({ title, path }) => ({ label: title, url: path })),
      { label: "Table of contents", url: "toc.html" },
      { label: "Downloads", url: "downloads.html" },
      { label: "QA report", url: "qa.html" },
    ].filter(({ url }) => !inMenu.has(url)),
  };
});

export function urlsIn(items: MenuItem[]): string[] {
  return items.flatMap(({ url, items: below = [] }) => [...(url ? [url] : []), ...urlsIn(below)]);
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
