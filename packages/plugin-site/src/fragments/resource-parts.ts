import { type Context, type GuideEntry, label } from "@fcc/core";
import { extensionValue, objectsIn, type Resource, textsIn } from "@fcc/fhir";
import { formatsOf } from "../guide/formats.ts";
import { artifacts } from "../guide/groups.ts";
import { badge, code, facts, list, note, table } from "../html/blocks.ts";
import { canonicalLink, link, resourceLink } from "../html/links.ts";
import { inlineMarkdown } from "../html/safe-markdown.ts";
import { type Html, html, join } from "../html/template.ts";
import { unrendered } from "../html/unrendered.ts";
import { parts, viewOf } from "../views/index.ts";
import { narrativeOf } from "../views/instances/bundle.ts";
import { partialViews } from "../views/partial.ts";
import { linkedSource } from "../views/source/source.ts";
import { sourcePage } from "../views/tabs.ts";
import type { Part } from "../views/view.ts";
import { ipStatements } from "./guide-fragments.ts";
import { orElse } from "./overviews.ts";
import { profilePart } from "./profile-parts.ts";

const identifiersOf = (resource: Resource): Html =>
  join(objectsIn(resource.identifier).map(({ value }) => code(value)));

/** What HL7's CanonicalRenderer.summaryTable shows. */
const summaryTable: Part = (resource, ctx, entry) => {
  const { title, description } = ctx.describe(entry.key);
  return facts([
    ["Official URL", code(entry.url)],
    ["Version", textsIn(resource.version)],
    ["Computable name", code(entry.name)],
    ["Title", title],
    ["Status", join([badge(resource.status), textsIn(resource.date)[0]?.slice(0, 10)], " ")],
    ["Definition", inlineMarkdown(ctx, description)],
    ["Publisher", textsIn(resource.publisher)],
    ["Copyright", inlineMarkdown(ctx, resource.copyright)],
    ["Identifiers", identifiersOf(resource)],
    ["Maturity", extensionValue(resource, "structuredefinition-fmm")],
    ["Source", join(formatsOf(ctx).map((format) => link(sourcePage(entry, format), format.toUpperCase())))],
  ]);
};

const standing: Part = (resource) => {
  const maturity = extensionValue(resource, "structuredefinition-fmm");
  const status = extensionValue(resource, "structuredefinition-standards-status") ?? resource.status;
  return html`<p>${join([badge(status), maturity !== undefined && badge(label("maturity {level}", { level: maturity }))], " ")}</p>`;
};

const users: Part = (_, ctx, { key }) =>
  orElse(
    list([...new Set(ctx.edgesTo(key).map(({ from }) => from))].map((from) => resourceLink(ctx, from))),
    label("Nothing in this guide uses it."),
  );

const findings: Part = (_, ctx, { key }) =>
  table(
    ["Severity", "Element", "Message"],
    ctx.validationOf(key).map(({ severity, path, message }) => [severity, code(path), message]),
  );

const source =
  (format: string): Part =>
  (_, ctx, { key }) =>
    linkedSource(ctx, ctx.transformed(key) as Resource, format);

/** By the IG Publisher's name for the part. A section of the resource's view with that name comes first. */
const commonParts: Record<string, Part> = {
  "json-html": source("json"),
  "xml-html": source("xml"),
  "ttl-html": source("ttl"),
  summary: summaryTable,
  "summary-table": summaryTable,
  status: standing,
  maturity: standing,
  validation: findings,
  validate: findings,
  xref: users,
  "sd-xref": users,
  uses: (_, ctx, { key }) =>
    list(
      [...new Set(ctx.edgesFrom(key).map(({ to }) => to))].map((to) =>
        ctx.entry(to) ? resourceLink(ctx, to) : canonicalLink(ctx, to),
      ),
    ),
  "ip-statements": (_, ctx, entry) => ipStatements(ctx, [entry]),
  "contained-index": ({ contained }) =>
    list(objectsIn(contained).map(({ resourceType, id }) => code(`${resourceType}/${id}`))),
  "experimental-warning": ({ experimental }) =>
    html`${experimental === true && note(label("This is experimental."), "warning")}`,
  history(_, ctx, { key }) {
    const records = artifacts(ctx, "Provenance").flatMap((each) => ctx.transformed(each.key) ?? []);
    const about = records.filter(({ target }) =>
      objectsIn(target).some(({ reference }) => String(reference).split("/_history")[0] === key),
    );
    const rows = about.map(({ id, recorded, agent }) => [
      resourceLink(ctx, `Provenance/${id}`, String(recorded ?? id).slice(0, 10)),
      join(objectsIn(agent).map(({ who }) => objectsIn(who)[0]?.display)),
    ]);
    return table(["Date", "By"], rows);
  },
  nsinfo({ url }, ctx) {
    const names = ({ key }: GuideEntry): boolean =>
      objectsIn(ctx.transformed(key)?.uniqueId).some(({ value }) => value === url);
    return list(
      artifacts(ctx, "NamingSystem")
        .filter(names)
        .map(({ key }) => resourceLink(ctx, key)),
    );
  },
  idempotence: ({ affectsState }) =>
    html`<p>${affectsState === false ? label("This operation changes no state, so it may be called with GET.") : label("This operation may change state.")}</p>`,
};

/** Parts that are a section of the view under another name, or that a view leaves out when it has nothing for them. */
const sectionNames: Record<string, string> = {
  "expansion-oids": "expansion",
  "summary-all": "summary",
  script: "content",
  "script-plain": "content",
  sheet: "content",
  "actor-table": "actors",
  "instance-table": "instances",
};
const mayBeEmpty = /^(cld|expansion|content|tree|tx|inv|summary|form|actors|instances|processes)$/;

const notMade =
  /^(changes|sd-changes|other-versions|pseudo-(json|xml|ttl)|template-(json|xml|ttl)|uml(-all)?|span(all)?|adl(-all)?|class-table|links|logic|dict|responses|profiles|process-diagram)$/;

/** `<Type>-<id>-<name>.xhtml` */
export function partOf(ctx: Context, entry: GuideEntry, resource: Resource, name: string): Html | undefined {
  const own = parts[entry.resourceType] as Record<string, Part> | undefined;
  if (own && Object.hasOwn(own, name)) return own[name]?.(resource, ctx, entry);
  const ofProfile = entry.resourceType === "StructureDefinition" && profilePart(ctx, entry, resource, name);
  if (ofProfile) return ofProfile;
  const sections = name.endsWith("-html") ? [] : viewOf(ctx, entry, resource).sections;
  if (name === "html") {
    const narrative = Object.hasOwn(partialViews, entry.resourceType) ? narrativeOf(resource) : undefined;
    return narrative ?? html`${sections.flatMap(({ id, body }) => (id === "form" ? [] : body))}`;
  }
  const wanted = Object.hasOwn(sectionNames, name) ? (sectionNames[name] as string) : name;
  const section = sections.find(({ id }) => id === name) ?? sections.find(({ id }) => id === wanted);
  if (section) return section.body;
  if (Object.hasOwn(commonParts, name)) return commonParts[name]?.(resource, ctx, entry);
  if (mayBeEmpty.test(wanted) && entry.url) return html``;
  return notMade.test(name) ? unrendered(`fcc does not make the part ${name} of a resource.`) : undefined;
}
