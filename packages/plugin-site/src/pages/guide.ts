import { type Context, label } from "@fcc/core";
import { languagePackages } from "@fcc/existing";
import { attempt } from "../attempt.ts";
import { authoredText } from "../authored/index.ts";
import { navigation } from "../authored/navigation.ts";
import { addedPages } from "../guide/added-pages.ts";
import { groupedArtifacts } from "../guide/groups.ts";
import { type GuidePage, pageTree, trailTo } from "../guide/page-tree.ts";
import { badge, code, facts, labelled, table } from "../html/blocks.ts";
import { headingId } from "../html/heading-ids.ts";
import { languageName } from "../html/language-names.ts";
import { link, pageOf, specUrl } from "../html/links.ts";
import { markdown } from "../html/safe-markdown.ts";
import { type Html, html, raw } from "../html/template.ts";
import type { PageContent } from "../theme/shell.ts";
import { artifactList } from "../views/artifacts.ts";
import { inItsLanguage } from "./languages.ts";
import { filesOfPlugins, offeredArchives } from "./offered-downloads.ts";
import { profileMap } from "./profile-map.ts";

/** A page that is about no one resource. The title that the config gives it comes first. */
export function guidePage(ctx: Context, path: string, title: string, content: Html): PageContent {
  if (path === "index.html") {
    const { title, description } = ctx.config;
    return { path, title, description, layout: "home", breadcrumbs: [], content: guideFacts(ctx).text + content.text };
  }
  const trail = trailTo(ctx.get(pageTree), path).map(({ title, path }) => ({ title, path }));
  const above = trail.slice(0, -1).filter((page) => page.path !== "index.html");
  const breadcrumbs = [{ title: label("Home"), path: "index.html" }, ...above];
  return { path, title: trail.at(-1)?.title ?? label(title), layout: "page", breadcrumbs, content: content.text };
}

export function authoredPage(ctx: Context, path: string): PageContent {
  const { file, title } = trailTo(ctx.get(pageTree), path).at(-1) as Required<GuidePage>;
  const { markup } = authoredText(ctx, file, { page: path });
  // In the IG Publisher the title is a heading like any other, and authors link to it.
  const original = ctx.language === ctx.config.language ? ctx : ctx.inLanguage(ctx.config.language);
  const anchor = headingId(trailTo(original.get(pageTree), path).at(-1)?.title ?? title);
  const titleAnchor = anchor && !markup.includes(`="${anchor}"`) && html`<span id="${anchor}"></span>`;
  return guidePage(ctx, path, title, html`${titleAnchor}${inItsLanguage(ctx, file, markup, true)}`);
}

export function pluginPage(ctx: Context, path: string): PageContent {
  const pages = addedPages(ctx);
  const { plugin: name, page } = pages.find(({ page }) => page.path === path) as (typeof pages)[number];
  const content = attempt(ctx, `The page ${path} of the plugin "${name}"`, () => page.render(ctx));
  return guidePage(ctx, path, page.title, raw(content ?? ""));
}

const standardPages = {
  index: { title: "Home", render: home },
  artifacts: { title: "Artifacts", render: artifactList },
  toc: { title: "Table of contents", render: contents },
  downloads: { title: "Downloads", render: downloads },
  "profile-map": { title: "Profile map", render: profileMap },
};

export function standardPage(ctx: Context, name: string): PageContent {
  const { title, render } = standardPages[name as keyof typeof standardPages];
  return guidePage(ctx, `${name}.html`, title, render(ctx));
}

function guideFacts(ctx: Context): Html {
  const { id, version, status, publisher, guide } = ctx.config;
  return html`<div class="summary-card">${facts([
    ["Official URL", code(guide.url)],
    ["Package", code(`${id}#${version}`)],
    ["Status", html`${statusBadge(status)} ${ctx.date()?.slice(0, 10)}`],
    ["Based on", link(specUrl(ctx), `FHIR ${ctx.target.fhir}`)],
    ["Publisher", publisher],
  ])}</div>`;
}

export function statusBadge(status: unknown): Html {
  return badge(labelled(status), status === "active" ? "good" : status === "draft" ? "warning" : "neutral");
}

function home(ctx: Context): Html {
  const urls = ctx.get(navigation).groups.map(({ url }) => url);
  const cards = groupedArtifacts(ctx).map(
    ({ name, members }, at) => html`<li><a href="${urls[at]}"><strong>${members.length}</strong>${name}</a>`,
  );
  return html`${markdown(ctx, ctx.config.description)}<ul class="cards">${cards}</ul>`;
}

function contents(ctx: Context): Html {
  const tree = (pages: GuidePage[]): Html | false =>
    pages.length > 0 &&
    html`<ol>${pages.map((page) => html`<li>${link(page.path, page.title)}${tree(page.pages)}`)}</ol>`;
  const sections = groupedArtifacts(ctx).map(({ name, members }, at) => {
    const items = members.map((entry) => html`<li>${link(pageOf(ctx, entry), ctx.describe(entry.key).title)}`);
    return html`<h2 id="${at + 1}">${name}</h2><ul class="columns">${items}</ul>`;
  });
  return html`<h2 id="pages">${label("Pages")}</h2>${tree(ctx.get(pageTree))}${sections}`;
}

const downloadContents: Record<string, string> = {
  package: "The FHIR package, for validators and other tools",
  definitions: "The profiles, terminology and other definitions",
  examples: "The examples",
  csvs: "Each profile's elements, as CSV",
  excels: "Each profile's elements, as an Excel workbook",
  schematrons: "Each profile's rules for XML, as Schematron",
  "full-ig": "This site, to read offline",
};

function downloads(ctx: Context): Html {
  const rows = [...filesOfPlugins(ctx), ...offeredArchives(ctx)].flatMap((path) => {
    const about = /\.(zip|tgz)$/.test(path) && downloadContents[path.split(".")[0] as string];
    return about ? [[link(path), label(about)]] : [];
  });
  const inOneLanguage = languagePackages(ctx.config).map(([code, path]) => [
    link(path),
    label("The FHIR package, with its texts in {language}", { language: languageName(code, ctx.language) }),
  ]);
  return table(["File", "Contents"], [...rows, ...inOneLanguage]);
}
