import { type Context, type EdgeKind, type GuideEntry, label } from "@fcc/core";
import { extensionValue, isObject, type Resource } from "@fcc/fhir";
import { attempt } from "../attempt.ts";
import { introOrNotes } from "../authored/index.ts";
import { navigation } from "../authored/navigation.ts";
import { byTitle, groupIdOf, labelOf } from "../guide/groups.ts";
import { badge, code, counted, type Fact, facts, note } from "../html/blocks.ts";
import { canonicalLink, isOwnGuide, resourceLink, typeLink } from "../html/links.ts";
import { inlineMarkdown, markdown } from "../html/safe-markdown.ts";
import { type Html, html, isBlank, join, phrase, raw } from "../html/template.ts";
import { splitRoute } from "../route.ts";
import type { PageContent } from "../theme/shell.ts";
import { viewOf } from "../views/index.ts";
import { sourceView } from "../views/source/source.ts";
import { sourcePage, subpagesOf, tabsOf } from "../views/tabs.ts";
import type { Section } from "../views/view.ts";
import { statusBadge } from "./guide.ts";
import { inItsLanguage } from "./languages.ts";

const longList = 12;

/** By a section's id, what else links to it say in the IG Publisher's sites. */
const publishersAnchors = new Map([
  ["profile", ["formal-views-of-profile-content", "tabs", "tabs-all"]],
  ["summary", ["tabs-summ"]],
  ["tx", ["terminology-bindings", "terminology-bindings-differential"]],
  ["cld", ["logical-definition-cld"]],
]);

function tabbed(ctx: Context, entry: GuideEntry, name: string, content: Html): PageContent {
  const tabs = tabsOf(ctx, entry);
  const links = tabs.map(
    (tab) => html`<a href="${tab.path}"${tab.name === name && raw(' aria-current="page"')}>${tab.title}</a>`,
  );
  const id = groupIdOf(ctx, entry);
  const group = isOwnGuide(ctx, entry) ? undefined : ctx.get(navigation).groups.find((group) => group.id === id);
  return {
    ...ctx.describe(entry.key),
    path: tabs.find((tab) => tab.name === name)?.path ?? sourcePage(entry, name),
    layout: "resource",
    label: labelOf(ctx, entry),
    breadcrumbs: [
      { title: label("Home"), path: "index.html" },
      { title: label("Artifacts"), path: "artifacts.html" },
      ...(group ? [{ title: group.label, path: group.url }] : []),
    ],
    tabs: html`<nav class="page-tabs" aria-label="${label("Pages of this resource")}">${links}</nav>`.text,
    content: content.text,
    entry,
  };
}

function unmade(key: string): Html {
  return note(
    phrase("{resource} could not be built. The {report} says why.", {
      resource: code(key),
      report: html`<a href="qa.html">${label("QA report")}</a>`,
    }),
    "error",
  );
}

/** One of the other pages of a resource, for `<tab> <Type/id>`. */
export function resourceTab(ctx: Context, nameAndKey: string): PageContent {
  const [name, key] = splitRoute(nameAndKey);
  const [entry, resource] = [ctx.entry(key) as GuideEntry, ctx.resource(key)];
  if (!resource) return tabbed(ctx, entry, name, unmade(key));
  const subpage = subpagesOf(entry).find((page) => page.name === name);
  const render = (): Html => subpage?.render(resource, ctx, entry) ?? sourceView(ctx, entry, resource, name);
  return tabbed(ctx, entry, name, attempt(ctx, `The ${name} page`, render, { resource: key }) ?? html``);
}

export function resourcePage(ctx: Context, key: string): PageContent {
  const [entry, resource] = [ctx.entry(key) as GuideEntry, ctx.resource(key)];
  if (!resource) return tabbed(ctx, entry, "", unmade(key));
  const view = viewOf(ctx, entry, resource);
  const [intro, notes] = (["intro", "notes"] as const).map((part) => {
    const { markup = "", files = [] } = introOrNotes(ctx, entry, part) ?? {};
    return inItsLanguage(ctx, files[0], markup, false);
  });
  const sections = [
    ...view.sections,
    { id: "notes", title: "Notes", body: notes as Html },
    ...pluginSections(ctx, entry),
    { id: "used-by", title: "Used by", body: usedBy(ctx, key) },
  ].filter(({ body }) => !isBlank(body));
  const authored = `${intro}${notes}`;
  const otherAnchors = (id: string): Html[] =>
    (publishersAnchors.get(id) ?? []).flatMap((name) =>
      authored.includes(`="${name}"`) ? [] : html`<span id="${name}"></span>`,
    );
  const isCanonical = entry.url !== undefined;
  const content = html`<div class="lead">${markdown(ctx, ctx.describe(key).description)}</div>
    <div class="summary-card">${facts([
      ...(isCanonical
        ? canonicalFacts(resource)
        : [["Resource", html`${typeLink(ctx, entry.resourceType)} ${code(entry.id)}`] as Fact]),
      ["Profiles", join(profilesOf(entry, resource).map((url) => canonicalLink(ctx, url, "StructureDefinition")))],
      ...(view.facts ?? []),
      ["Purpose", isCanonical && inlineMarkdown(ctx, resource.purpose)],
      ["Copyright", isCanonical && inlineMarkdown(ctx, resource.copyright)],
    ])}</div>${intro}${sections.map(({ id, title, body }) => html`${otherAnchors(id)}<h2 id="${id}">${label(title)}</h2>${body}`)}`;
  return tabbed(ctx, entry, "", content);
}

function canonicalFacts(resource: Resource): Fact[] {
  const text = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
  const maturity = extensionValue(resource, "structuredefinition-fmm");
  const identifiers = [resource.identifier].flat().map((item) => isObject(item) && code(text(item.value)));
  const status = [
    statusBadge(text(resource.status)),
    resource.experimental === true && badge(label("experimental"), "warning"),
    badge(extensionValue(resource, "structuredefinition-standards-status")),
    maturity !== undefined && badge(label("maturity {level}", { level: maturity })),
    text(resource.date)?.slice(0, 10),
  ];
  return [
    ["Official URL", code(text(resource.url))],
    ["Version", text(resource.version)],
    ["Status", join(status, " ")],
    ["Computable name", code(text(resource.name))],
    ["Identifiers", join(identifiers)],
    ["Publisher", text(resource.publisher)],
  ];
}

function profilesOf({ exampleOf }: GuideEntry, resource: Resource): string[] {
  const claimed = [resource.meta?.profile].flat().filter((url) => typeof url === "string");
  const isClaimed = claimed.some((url) => url.split("|")[0] === exampleOf?.split("|")[0]);
  return exampleOf && !isClaimed ? [exampleOf, ...claimed] : claimed;
}

function pluginSections(ctx: Context, entry: GuideEntry): Section[] {
  return ctx.config.plugins.flatMap(({ name, site }) =>
    (site?.sections ?? []).map((section) => {
      const what = `The section "${section.id}" of the plugin "${name}"`;
      const body = attempt(ctx, what, () => section.render(entry, ctx), { resource: entry.key });
      return { id: section.id, title: section.title, body: raw(body ?? "") };
    }),
  );
}

const uses: Partial<Record<EdgeKind, string>> = {
  profile: "Instances",
  binding: "Bound in",
  "code-system": "Included in",
};

function usedBy(ctx: Context, key: string): Html {
  const byUse = Map.groupBy(ctx.edgesTo(key), ({ kind, path, from }) => {
    if (path === "StructureDefinition.baseDefinition") return "Derived profiles";
    return uses[kind] ?? (ctx.entry(from)?.example ? "Examples that refer to it" : "Referred to by");
  });
  const rows = [...byUse].map(([use, edges]): Fact => {
    const entries = byTitle(
      ctx,
      edges.flatMap(({ from }) => ctx.entry(from) ?? []),
    );
    const list = html`<ul>${entries.map((entry) => html`<li>${resourceLink(ctx, entry.key)}`)}</ul>`;
    if (entries.length <= longList) return [use, list];
    return [use, html`<details><summary>${counted(entries.length, "resource")}</summary>${list}</details>`];
  });
  return facts(rows.sort(([a], [b]) => (a < b ? -1 : 1)));
}
