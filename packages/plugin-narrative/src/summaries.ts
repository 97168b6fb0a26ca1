import { isObject, type JsonObject, listOf, objectsIn } from "@fcc/fhir";
import { primitive } from "./data-types.ts";
import { longestBriefList } from "./elements.ts";
import { systemName } from "./lookups.ts";
import { canonical } from "./references.ts";
import type { Scope } from "./scope.ts";
import { bullets, counted, join, plain, table, tag, text } from "./xhtml.ts";

/** Says in a few lines what some elements of a definition hold at length. */
export interface Summary {
  replaces: string[];
  write(resource: JsonObject, scope: Scope): string;
}

function childrenOf(parent: unknown, name: string): JsonObject[] {
  return isObject(parent) ? objectsIn(parent[name]) : [];
}

function flattened(parent: unknown, name: string, into: JsonObject[] = []): JsonObject[] {
  for (const child of childrenOf(parent, name)) {
    into.push(child);
    flattened(child, name, into);
  }
  return into;
}

function firstOf<Item>(items: Item[], write: (item: Item) => string): string[] {
  const rest = items.length - longestBriefList;
  return [...items.slice(0, longestBriefList).map(write), ...(rest > 0 ? [`and ${rest} more`] : [])];
}

function codeWithDisplay({ code, display }: JsonObject): string {
  return join([tag("code", text(code)), text(display)]);
}

function structure(definition: JsonObject, scope: Scope): string {
  const elements = childrenOf(definition.differential, "element").filter(({ path }) => plain(path).includes("."));
  const named = (lead: string, chosen: JsonObject[]): string => {
    const names = firstOf(chosen, ({ id, path }) => tag("code", text(id ?? path).replace(/^[^.]*\./, "")));
    return names.length > 0 ? `${lead}: ${names.join(", ")}` : "";
  };
  const verb = definition.derivation === "constraint" ? "Constrains" : "Defines";
  const base = canonical(plain(definition.baseDefinition), scope);
  return (
    tag("p", `${verb} ${counted(elements.length, "element")}${base && `, based on ${base}`}.`) +
    bullets([
      named(
        "Required",
        elements.filter(({ min }) => Number(plain(min)) > 0),
      ),
      named(
        "Must support",
        elements.filter(({ mustSupport }) => mustSupport === true),
      ),
      named(
        "Prohibited",
        elements.filter(({ max }) => max === "0"),
      ),
    ])
  );
}

function valueSet({ compose, expansion }: JsonObject, scope: Scope): string {
  const rule = (verb: string, { system, concept, filter, valueSet }: JsonObject): string => {
    const [listed, filters] = [objectsIn(concept), objectsIn(filter)];
    const sets = listOf(valueSet).map((url) => canonical(plain(url), scope));
    const conditions = filters.map(
      ({ property, op, value }) => `${text(property)} ${text(op)} ${tag("code", text(value))}`,
    );
    const sentence = [
      verb,
      listed.length > 0 ? counted(listed.length, "code") : filters.length + sets.length > 0 ? "the codes" : "all codes",
      plain(system) && `of ${text(systemName(plain(system), scope.ctx))}`,
      sets.length > 0 && `in ${sets.join(" and ")}`,
      filters.length > 0 && `where ${conditions.join(" and ")}`,
    ];
    return join(sentence) + bullets(firstOf(listed, codeWithDisplay));
  };
  const rules = [
    ...firstOf(childrenOf(compose, "include"), (include) => rule("Includes", include)),
    ...firstOf(childrenOf(compose, "exclude"), (exclude) => rule("Excludes", exclude)),
  ];
  const expanded = flattened(expansion, "contains").length;
  return bullets(rules) + (expanded > 0 ? tag("p", `Its expansion has ${counted(expanded, "code")}.`) : "");
}

function codeSystem(resource: JsonObject, scope: Scope): string {
  const concepts = flattened(resource, "concept");
  if (concepts.length === 0) return "";
  const shown = concepts.slice(0, longestBriefList);
  const defined = shown.some(({ definition }) => definition);
  const rows = shown.map(({ code, display, definition }) => [
    tag("code", text(code)),
    text(display),
    ...(defined ? [primitive(definition, "string", scope)] : []),
  ]);
  const first = concepts.length > shown.length ? ` The first ${shown.length} are:` : "";
  const headings = ["Code", "Display", ...(defined ? ["Definition"] : [])];
  return tag("p", `Defines ${counted(concepts.length, "code")}.${first}`) + table(headings, rows);
}

function conceptMap({ group }: JsonObject, { ctx }: Scope): string {
  const groups = firstOf(objectsIn(group), ({ source, target, element }) => {
    const [from, to] = [source, target].map((system) => text(systemName(plain(system), ctx)));
    const mappings = firstOf(objectsIn(element), (item) => {
      const targets = objectsIn(item.target).map((to) =>
        join([text(to.equivalence ?? to.relationship), codeWithDisplay(to)]),
      );
      return `${codeWithDisplay(item)} → ${targets.join("; ") || "no map"}`;
    });
    return join(["Maps codes", from && `from ${from}`, to && `to ${to}`]) + bullets(mappings);
  });
  return bullets(groups);
}

export const summaries = new Map<string, Summary>(
  Object.entries({
    StructureDefinition: {
      replaces: ["differential", "snapshot", "mapping", "baseDefinition", "derivation", "abstract"],
      write: structure,
    },
    ValueSet: { replaces: ["compose", "expansion"], write: valueSet },
    CodeSystem: { replaces: ["concept", "count"], write: codeSystem },
    ConceptMap: { replaces: ["group"], write: conceptMap },
    ImplementationGuide: {
      replaces: ["definition", "manifest"],
      write: ({ definition }) => tag("p", `Lists ${counted(childrenOf(definition, "resource").length, "resource")}.`),
    },
  } satisfies Record<string, Summary>),
);
