import { type Context, defineTask, label, type PageConfig } from "@fcc/core";
import { factoryPages, pageRank, pageTitle } from "@fcc/existing";
import { problems } from "../problems.ts";
import { images, includeSources, pageSources, sourceWithStem } from "./folders.ts";

export interface GuidePage {
  path: string;
  title: string;
  /** Absent when the page is generated. */
  file?: string;
  pages: GuidePage[];
}

const pageExtension = /\.(md|xml|x?html)$/i;
const generatedTitles: Record<string, string> = {
  index: "Home",
  artifacts: "Artifacts",
  toc: "Table of contents",
  downloads: "Downloads",
};

export function isPageName(path: string): boolean {
  return /^[^/\\:*?"<>|#.][^/\\:*?"<>|#]*\.html$/.test(path);
}

export function flatten(pages: GuidePage[]): GuidePage[] {
  return pages.flatMap((page) => [page, ...flatten(page.pages)]);
}

/** The pages that the config lists, or else all that have a source. */
export const pageTree = defineTask("site:page-tree", (ctx): GuidePage[] => {
  const pages = withFactoryPages(ctx, ctx.config.pages?.length ? listed(ctx, ctx.config.pages) : discovered(ctx));
  if (flatten(pages).some(({ path }) => path === "index.html")) return pages;
  return [
    { path: "index.html", title: titleFrom("index"), file: ctx.get(sourceWithStem, "index"), pages: [] },
    ...pages,
  ];
});

/** Each goes under its parent, or at the top if there is no such page. */
function withFactoryPages(ctx: Context, pages: GuidePage[]): GuidePage[] {
  const byPath = new Map(flatten(pages).map((page) => [page.path, page]));
  for (const { file: path, title, parent, template } of ctx.get(factoryPages)) {
    if (!isPageName(path)) ctx.report(problems["page-clash"](path), { file: template });
    else (byPath.get(parent)?.pages ?? pages).push({ path, title, file: template, pages: [] });
  }
  return pages;
}

function listed(ctx: Context, configs: PageConfig[]): GuidePage[] {
  return configs.flatMap((config) => {
    const stem = config.file.replace(pageExtension, "");
    const path = `${stem}.html`;
    const pages = listed(ctx, config.pages ?? []);
    const sources = ctx.get(includeSources);
    const isMarkdown = /\.md$/i.test(config.file) || config.generation === "markdown";
    const preferred = sources.get(config.file) ?? sources.get(`${stem}.${isMarkdown ? "md" : "xml"}`);
    const file = preferred ?? ctx.get(sourceWithStem, stem);
    const title = inLanguage(ctx, config.title ?? titleFrom(stem));
    if (isPageName(path) && (file || isGenerated(ctx, stem, config))) return { path, title, file, pages };
    const line = (ctx.readText(ctx.config.file ?? "")?.split("\n") ?? []).findIndex((text) =>
      text.includes(`${stem}.`),
    );
    const problem = isPageName(path) ? problems["missing-page"](config.file) : problems["page-clash"](path);
    ctx.report(problem, { file: ctx.config.file, line: line + 1 || undefined });
    return pages;
  });
}

function isGenerated(ctx: Context, stem: string, { generation }: PageConfig): boolean {
  return (
    Object.hasOwn(generatedTitles, stem) ||
    generation === "generated" ||
    ctx.get(images).has(`${stem}.html`) ||
    ctx.config.plugins.some((plugin) => plugin.site?.pages?.some(({ path }) => path === `${stem}.html`)) ||
    ctx.entries().some(({ fileStem }) => fileStem === stem)
  );
}

/** `index`, then `N_name` by number, then the rest by name. */
function discovered(ctx: Context): GuidePage[] {
  const names = [...ctx.get(pageSources).keys()].filter((name) => pageExtension.test(name));
  const stems = new Set(names.map((name) => name.replace(pageExtension, "")));
  return [...stems]
    .filter((stem) => isPageName(`${stem}.html`) && !/^[A-Z]\w+-.+-(intro|notes|summary)$/.test(stem))
    .sort((a, b) => pageRank(a) - pageRank(b) || (a < b ? -1 : 1))
    .map((stem) => ({
      path: `${stem}.html`,
      title: inLanguage(ctx, titleFrom(stem)),
      file: ctx.get(sourceWithStem, stem),
      pages: [],
    }));
}

/** A page's title or a menu's label: as the ImplementationGuide's translations have it, or else the labels. */
export function inLanguage(ctx: Context, title: string): string {
  if (ctx.language === ctx.config.language) return title;
  const translated = ctx.translateText(title, "ImplementationGuide.definition.page.title");
  return translated === title ? label(title) : translated;
}

function titleFrom(stem: string): string {
  if (Object.hasOwn(generatedTitles, stem)) return label(generatedTitles[stem] as string);
  return pageTitle(stem.replace(/^\d+_/, ""));
}

/** A page of the tree, after the pages above it. */
export function trailTo(pages: GuidePage[], path: string): GuidePage[] {
  for (const page of pages) {
    if (page.path === path) return [page];
    const below = trailTo(page.pages, path);
    if (below.length) return [page, ...below];
  }
  return [];
}
