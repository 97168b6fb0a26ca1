import { type Context, defineTask, label, type MenuItem, type PartialName, type SitePage } from "@fcc/core";
import { navigation, urlsIn } from "../authored/navigation.ts";
import { brandMarkup } from "../branding/markup.ts";
import { groupIdOf } from "../guide/groups.ts";
import { flatten, pageTree } from "../guide/page-tree.ts";
import { badge } from "../html/blocks.ts";
import { link, specUrl } from "../html/links.ts";
import { isSafeUrl } from "../html/sanitize.ts";
import { type Html, html, join, raw } from "../html/template.ts";
import { shortened } from "../html/text.ts";
import { logoPath, scriptPath, stylePath } from "./assets.ts";
import { alternates, languageSwitcher } from "./languages.ts";

const maxOutline = 60;

/** It runs before the first paint, so that the page does not flash in the wrong mode. */
const restoreMode = raw(
  `<script>{const r=document.documentElement;r.className="js";try{r.dataset.theme=localStorage["fcc-theme"]??""}catch{}}</script>`,
);

function icon(path: string): Html {
  return html`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d="${path}"/></svg>`;
}

const icons = {
  menu: icon("M4 7h16M4 12h16M4 17h16"),
  search: icon("M4 11a7 7 0 1 0 14 0 7 7 0 1 0-14 0M16 16l5 5"),
  language: icon("M3 12a9 9 0 1 0 18 0 9 9 0 1 0-18 0M3 12h18M12 3c-5 5-5 13 0 18M12 3c5 5 5 13 0 18"),
  mode: icon("M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z"),
};

function head({ title, description, layout, path }: SitePage, ctx: Context): Html {
  const { config } = ctx;
  const { icon, sheets = "" } = brandMarkup(ctx);
  return html`<meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${layout === "home" ? config.title : `${title} · ${config.title}`}</title>
    ${description && html`<meta name="description" content="${shortened(description, 200)}">`}
    ${alternates(ctx, path)}<link rel="icon" href="${logoPath(config.theme) ?? icon ?? "data:,"}">
    <link rel="stylesheet" href="${stylePath}">${raw(sheets)}${restoreMode}<script defer src="${scriptPath}"></script>`;
}

function header({ path }: SitePage, ctx: Context): Html {
  const { config } = ctx;
  const logo = logoPath(config.theme);
  const { logo: owners = "", others = "" } = brandMarkup(ctx);
  return html`<a class="skip" href="#content">${label("Skip to content")}</a><header class="top">
    <button class="open-menu" type="button" popovertarget="fcc-menu" aria-label="${label("Menu")}">${icons.menu}</button>
    ${raw(owners)}<a class="brand" href="index.html">${logo && html`<img src="${logo}" alt="">`}<span>${config.title}</span></a>
    ${badge(join([config.version, config.parameters.releaselabel?.[0]], " · "), "accent")}
    <button class="open-search" type="button" aria-label="${label("Search")}">${icons.search}<span>${label("Search")}</span><kbd>/</kbd></button>
    ${languageSwitcher(ctx, path, icons.language)}<button class="switch-mode" type="button" aria-label="${label("Dark mode")}">${icons.mode}</button>${raw(others)}</header>`;
}

function menuLink({ label: text, url, newTab }: MenuItem, current: string): Html {
  if (!url || !isSafeUrl(url)) return html`<span>${text}</span>`;
  const attributes = [url === current && ' aria-current="page"', newTab && ' target="_blank" rel="noopener"'];
  return html`<a href="${url}"${raw(attributes.filter(Boolean).join(""))}>${text}</a>`;
}

function menuList(items: MenuItem[], current: string): Html {
  const rows = items.map((item) => {
    if (!item.items?.length) return html`<li>${menuLink(item, current)}`;
    const hasOwnPage = item.url && !urlsIn(item.items).includes(item.url);
    const below = hasOwnPage ? [{ label: label("Overview"), url: item.url }, ...item.items] : item.items;
    const isOpen = urlsIn(below).some((url) => url.split("#")[0] === current);
    return html`<li><details${isOpen && " open"}><summary>${item.label}</summary>${menuList(below, current)}</details>`;
  });
  return html`<ul>${rows}</ul>`;
}

/** Each group's pages have the same sidebar, unless the menu names them. */
const sidebarAt = defineTask(
  "site:sidebar",
  (ctx, place) => drawSidebar(ctx, ...(JSON.parse(place) as [string, string])),
  { transient: true, fingerprint: String },
);

const menuPages = defineTask(
  "site:menu-pages",
  (ctx) => new Set(urlsIn([...ctx.get(navigation).menu, ...ctx.get(navigation).more]).map((url) => url.split("#")[0])),
  { transient: true },
);

function sidebar({ path, entry }: SitePage, ctx: Context): Html {
  return ctx.get(
    sidebarAt,
    JSON.stringify([ctx.get(menuPages).has(path) ? path : "/", entry ? groupIdOf(ctx, entry) : ""]),
  );
}

function drawSidebar(ctx: Context, path: string, group: string): Html {
  const { menu, groups, more } = ctx.get(navigation);
  const groupLinks = groups.map(
    ({ id, label: text, url }) => html`<li><a href="${url}"${id === group && raw(' aria-current="true"')}>${text}</a>`,
  );
  return html`<nav class="sidebar" id="fcc-menu" aria-label="${label("Guide")}" popover>${menuList(menu, path)}
    ${groups.length > 0 && html`<p>${label("Artifacts")}</p><ul>${groupLinks}</ul>`}
    ${more.length > 0 && html`<p>${label("Reference")}</p>${menuList(more, path)}`}</nav>`;
}

function title(page: SitePage): Html {
  const crumbs = page.breadcrumbs.map((crumb) => html`<li>${link(crumb.path, crumb.title)}`);
  return html`${crumbs.length > 0 && html`<nav class="crumbs" aria-label="${label("Breadcrumbs")}"><ol>${crumbs}</ol></nav>`}
    <div class="title"><h1 id="root">${page.title}</h1>${badge(page.label, "accent")}</div>`;
}

function outline({ headings }: SitePage): Html {
  const shown = headings.length > maxOutline ? headings.filter(({ level }) => level === 2) : headings;
  if (shown.length < 2) return html``;
  const items = shown.map(({ id, title, level }) => html`<li class="level-${level}"><a href="#${id}">${title}</a>`);
  return html`<nav class="outline" aria-label="${label("On this page")}"><p>${label("On this page")}</p><ul>${items}</ul></nav>`;
}

const readingOrder = defineTask("site:reading-order", (ctx) =>
  flatten(ctx.get(pageTree)).map(({ path, title }) => ({ path, title })),
);

function pager({ path, entry }: SitePage, ctx: Context): Html {
  const pages = entry ? [] : ctx.get(readingOrder);
  const at = pages.findIndex((page) => page.path === path);
  if (at < 0 || pages.length < 2) return html``;
  const step = (rel: string, text: string, to: (typeof pages)[number] | undefined): Html | undefined =>
    to && html`<a rel="${rel}" href="${to.path}"><small>${label(text)}</small>${to.title}</a>`;
  return html`<nav class="pager" aria-label="${label("Previous and next")}">
    ${step("prev", "Previous", pages[at - 1])}${step("next", "Next", pages[at + 1])}</nav>`;
}

function footer(_page: SitePage, ctx: Context): Html {
  const { id, version, publisher, license, parameters } = ctx.config;
  const owner = publisher && `© ${[parameters.copyrightyear?.[0], publisher].filter(Boolean).join(" ")}`;
  const parts = [owner, `${id}#${version}`, link(specUrl(ctx), `FHIR ${ctx.target.fhir}`), license];
  const { footer: links = [], others = "" } = brandMarkup(ctx);
  return html`<footer class="bottom">${join([...parts, link("qa.html", label("QA report")), ...links.map(raw)], " · ")}${raw(others)}</footer>`;
}

export const standardPartials: Record<PartialName, (page: SitePage, ctx: Context) => Html> = {
  head,
  header,
  sidebar,
  title,
  outline,
  pager,
  footer,
};
