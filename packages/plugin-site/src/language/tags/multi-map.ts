import { type Context, label } from "@fcc/core";
import { isObject, type JsonObject, objectsIn, type Resource } from "@fcc/fhir";
import { canonicalLink, codeLink } from "../../html/links.ts";
import { type Html, html, join, raw } from "../../html/template.ts";
import { codesOf, codesOfVcl, keyOf } from "./vcl.ts";

type Codes = ReturnType<typeof codesOf>;

interface Match {
  system?: unknown;
  code?: unknown;
  display?: unknown;
  relationship?: unknown;
  comment?: unknown;
}

/** By the key of the code that they match. */
type Matches = Map<string, Match[]>;

function codesIn(ctx: Context, { vcl, ValueSet, url, CodeSystem }: JsonObject): Codes {
  if (typeof vcl === "string") return codesOfVcl(ctx, vcl);
  if (typeof CodeSystem === "string") return codesOf(ctx, { system: CodeSystem });
  if (typeof (ValueSet ?? url) === "string") return codesOf(ctx, String(ValueSet ?? url));
  throw new Error('its source and each section need a "ValueSet", "CodeSystem" or "vcl".');
}

const opposites: Record<string, string> = {
  narrower: "broader",
  broader: "narrower",
  wider: "narrower",
  subsumes: "specializes",
  specializes: "subsumes",
};

/** A map counts in both directions. */
function matchesOfMap({ group }: Resource): Matches {
  const matches: Matches = new Map();
  for (const { source, target, element } of objectsIn(group))
    for (const { code, display, target: targets } of objectsIn(element))
      for (const to of objectsIn(targets).filter((each) => each.code !== undefined)) {
        const relationship = String(to.relationship ?? to.equivalence ?? "");
        const reversed = relationship.replace(
          /narrower|broader|wider|subsumes|specializes/,
          (word) => opposites[word] as string,
        );
        matches.getOrInsert(keyOf({ system: source, code }), []).push({ ...to, system: target, relationship });
        matches
          .getOrInsert(keyOf({ system: target, code: to.code }), [])
          .push({ system: source, code, display, relationship: reversed, comment: to.comment });
      }
  return matches;
}

/** The concepts that name a code in a property. */
function matchesOfSystem(system: Resource, named: unknown): Matches {
  const wanted = objectsIn(system.property).find(({ uri }) => uri === named)?.code ?? named;
  const matches: Matches = new Map();
  const concepts = objectsIn(system.concept);
  for (const { code, display, property, concept } of concepts) {
    concepts.push(...objectsIn(concept));
    for (const { valueCoding } of objectsIn(property).filter((each) => each.code === wanted))
      if (isObject(valueCoding))
        matches.getOrInsert(keyOf(valueCoding), []).push({ system: system.url, code, display });
  }
  return matches;
}

/** Every ConceptMap of the guide and its dependencies. */
function allMaps(ctx: Context): string[] {
  const theirs = ctx.packages.all.flatMap((each) =>
    each.entries().filter(({ resourceType }) => resourceType === "ConceptMap"),
  );
  return [...new Set([...ctx.entries("ConceptMap"), ...theirs].flatMap(({ url }) => url ?? []))];
}

/** `{% multi-map {"source": …, "columns": […]} %}`: some codes beside what they map to (HL7's MultiMapBuilder). */
export function multiMap(ctx: Context, argument: string): Html {
  const settings: JsonObject = JSON.parse(argument);
  const source = isObject(settings.source) ? settings.source : { ValueSet: settings.source };
  const codes = codesIn(ctx, source);
  const column = (given: JsonObject) => {
    const { type = "ConceptMap", url, title, property } = given;
    const resource = ctx.resolve(String(url), String(type)) as Resource | undefined;
    if (!resource) throw new Error(`no ${type} has the URL ${url}.`);
    const matches = type === "CodeSystem" ? matchesOfSystem(resource, property) : matchesOfMap(resource);
    return { given, matches, heading: canonicalLink(ctx, url, String(type), title) };
  };
  const stated = objectsIn(settings.columns);
  const scanned = settings.scan === true ? allMaps(ctx).filter((url) => !stated.some((each) => each.url === url)) : [];
  const columns = [
    ...stated.map(column),
    ...scanned.map((url) => column({ url })).filter(({ matches }) => codes.some((code) => matches.has(keyOf(code)))),
  ];

  const cell = ({ system, code, display, relationship, comment }: Match, given: JsonObject): Html => {
    const remarks = [
      !/^(equivalent|equal)$/.test(String(relationship)) && relationship,
      given["show-system"] !== false && canonicalLink(ctx, system, "CodeSystem"),
      comment,
    ];
    return html`${codeLink(ctx, String(system), String(code))} ${display}${remarks.some(Boolean) && html` <small>(${join(remarks, "; ")})</small>`}`;
  };
  const row = (code: Codes[number]): Html => {
    const cells = columns.map(({ matches, given }) =>
      join(
        matches.get(keyOf(code))?.map((match) => cell(match, given)),
        raw("<br>"),
      ),
    );
    return html`<tr>${[cell(code, source), ...cells].map((each) => html`<td>${each}</td>`)}</tr>`;
  };
  const left = new Map(codes.map((code) => [keyOf(code), code]));
  const section = (title: unknown, members: Codes): Html => {
    const rows = members.flatMap((member) => left.get(keyOf(member)) ?? []).map(row);
    for (const member of members) left.delete(keyOf(member));
    return html`${rows.length > 0 && html`<tbody>${Boolean(title) && html`<tr><th colspan="${columns.length + 1}" scope="rowgroup">${title}</th></tr>`}${rows}</tbody>`}`;
  };
  const sections = objectsIn(source.sections).map((each) => section(each.title, codesIn(ctx, each)));
  const first = source.ValueSet ?? source.CodeSystem;
  const headings = [
    first ? canonicalLink(ctx, first, undefined, source.title) : (source.title ?? label("Code")),
    ...columns.map(({ heading }) => heading),
  ];
  return html`<table class="grid">${Boolean(settings.caption) && html`<caption>${settings.caption}</caption>`}
    <thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead>
    ${sections}${section(source.others ?? (sections.length > 0 && label("Others")), codes)}</table>`;
}
