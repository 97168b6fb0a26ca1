import { isObject, type JsonObject, listOf, objectsIn, type Property, type Shape } from "@fcc/fhir";
import { phrases, primitive } from "./data-types.ts";
import { definitionAt } from "./lookups.ts";
import type { Scope } from "./scope.ts";
import { bullets, humanize, join, plain, table, tag, text, withDetail } from "./xhtml.ts";

/** One line of a narrative. */
export interface Fact {
  label: string;
  value: string;
}

const unshown = new Set(["id", "meta", "contained", "extension", "modifierExtension"]);
const [deepest, mostColumns] = [40, 6];
export const longestBriefList = 50;

/** An element's name, without the type that a choice adds to it. */
export function labelFor({ element }: Property): string {
  return humanize(element.path.slice(element.path.lastIndexOf(".") + 1).replace("[x]", ""));
}

/** The properties that an object has, in the order of their definition. */
export function shownProperties(object: JsonObject, shape: Shape | undefined): Property[] {
  const present = new Set(Object.keys(object).map((key) => (key.startsWith("_") ? key.slice(1) : key)));
  return [...(shape?.values() ?? [])].filter(
    ({ name, type }) => present.has(name) && !unshown.has(name) && type !== "Narrative",
  );
}

export function factsOf(object: JsonObject, properties: Property[], scope: Scope, depth: number): Fact[] {
  const own = properties.map((property) => ({
    label: labelFor(property),
    value: valuesOf(object, property, scope, depth),
  }));
  // A modifier changes the meaning of all that follows it.
  const modifiers = extensionFacts(object.modifierExtension, scope, depth).map(({ label, value }) => ({
    label: `${label} (modifier)`,
    value: tag("b", value.includes("<ul>") ? "" : value) || value,
  }));
  return [...modifiers, ...own, ...extensionFacts(object.extension, scope, depth)].filter(({ value }) => value);
}

/** All the values of one property. */
export function valuesOf(parent: JsonObject, property: Property, scope: Scope, depth: number): string {
  if (depth > deepest) return "…";
  const values = listOf(parent[property.name]);
  const elements = property.primitive ? listOf(parent[`_${property.name}`]) : [];
  const count = Math.max(values.length, elements.length);
  const length = scope.brief ? Math.min(count, longestBriefList) : count;
  const items = Array.from({ length }, (_, at) => oneValue(values[at], elements[at], property, scope, depth)).filter(
    Boolean,
  );
  if (count > length) items.push(`and ${count - length} more`);
  if (items.length === 1) return items[0] as string;
  if (items.some((item) => item.startsWith("<ul>"))) return tag("ol", items.map((item) => tag("li", item)).join(""));
  return items.join(property.type === "code" || (scope.brief && isBackbone(property)) ? ", " : "<br/>");
}

export function oneValue(value: unknown, element: unknown, property: Property, scope: Scope, depth: number): string {
  if (property.primitive) return withExtensions(primitive(value, property.type, scope), element, scope, depth);
  if (!isObject(value)) return "";
  const phrase = phrases.get(property.type);
  if (phrase) return withExtensions(phrase(value, scope), value, scope, depth);
  if (scope.brief && isBackbone(property) && depth > 0) {
    const name = ["name", "title", "text", "code", "type"].map((key) => text(value[key])).find(Boolean);
    if (name) return name;
  }
  const shape = property.type === "Resource" ? scope.ctx.types.shape(plain(value.resourceType)) : property.shape();
  return factList(factsOf(value, shownProperties(value, shape), scope, depth + 1));
}

export function isBackbone(property: Property): boolean {
  return property.type === "BackboneElement";
}

export function factList(facts: Fact[]): string {
  const lines = facts.map(({ label, value }) => `${label}: ${value}`);
  return lines.length === 1 && !/<[uo]l>|<br/.test(lines[0] as string) ? (lines[0] as string) : bullets(lines);
}

function withExtensions(shown: string, holder: unknown, scope: Scope, depth: number): string {
  if (!isObject(holder) || !holder.extension) return shown;
  const facts = extensionFacts(holder.extension, scope, depth + 1);
  const lines = facts.map(({ label, value }) => `${label}: ${value}`);
  // A list cannot stand inside small print.
  return lines.some((line) => /<[uo]l>/.test(line)) ? shown + bullets(lines) : withDetail(shown, ...lines);
}

function extensionFacts(extensions: unknown, scope: Scope, depth: number): Fact[] {
  if (!extensions || depth > deepest) return [];
  const shape = scope.ctx.types.shape("Extension");
  const facts = objectsIn(extensions).map((extension) => {
    const key = Object.keys(extension).find((name) => /^_?value[A-Z]/.test(name));
    const property = key && shape?.get(key.replace(/^_/, ""));
    const value = property
      ? valuesOf(extension, property, scope, depth + 1)
      : factList(extensionFacts(extension.extension, scope, depth + 1));
    return { label: extensionTitle(plain(extension.url), scope), value };
  });
  const shown = facts.filter(({ value }) => value);
  scope.showsExtensions ||= shown.length > 0;
  return shown;
}

function extensionTitle(url: string, { ctx }: Scope): string {
  const title = url.includes(":") ? ctx.get(definitionAt, url)?.title : undefined;
  if (title?.includes(" ")) return text(title);
  return humanize((title ?? url).split(/[/#]/).findLast(Boolean) ?? "") || "Extension";
}

/** A repeating backbone element: a table with a row for each, or a numbered list when that would be too wide. */
export function backboneTable(parent: JsonObject, property: Property, scope: Scope): string {
  const items = objectsIn(parent[property.name]);
  const shown = scope.brief ? items.slice(0, longestBriefList) : items;
  const rows = shown
    .map((item) => factsOf(item, shownProperties(item, property.shape()), scope, 1))
    .filter((facts) => facts.length > 0);
  const rest = items.length > shown.length ? tag("p", `And ${items.length - shown.length} more.`) : "";
  const defined = [...(property.shape()?.values() ?? [])].map(labelFor);
  const rank = (label: string): number => (defined.includes(label) ? defined.indexOf(label) : defined.length);
  const columns = [...new Set(rows.flat().map(({ label }) => label))].sort((a, b) => rank(a) - rank(b));
  const nested = rows.some((facts) => facts.some(({ value }) => value.includes("<ol>")));
  if (columns.length > mostColumns + (scope.brief ? 2 : 0) || nested) {
    return tag("ol", rows.map((facts) => tag("li", factList(facts))).join("")) + rest;
  }
  const cell = (facts: Fact[], column: string): string =>
    join(
      facts.map(({ label, value }) => label === column && value),
      "<br/>",
    );
  return (
    table(
      columns,
      rows.map((facts) => columns.map((column) => cell(facts, column))),
    ) + rest
  );
}
