import { type Context, type Declaration, defineTask } from "@fcc/core";
import type { ElementDefinition, JsonObject, Resource, StructureDefinition, ValueSetInclude } from "@fcc/fhir";
import { candidates, expanded, identity, isStructure } from "./entities.ts";
import { sushi } from "./load-sushi.ts";
import type { Spot } from "./messages.ts";
import { output } from "./output.ts";
import { definitionOf, type Handle, textOf } from "./sources.ts";

/** `a.b[1]`, `a.b` and `a`, in this order. */
function lineage(path: string): string[] {
  return [...path.matchAll(/[.[]|$/g)].map(({ index }) => path.slice(0, index)).reverse();
}

/** The first item of a list is written with or without its index. */
const plain = (path: string): string => path.replace(/\[0\]/g, "").replace(/(^|\.)_/g, "$1");

/** By path, the rule that wrote it, or else the first that wrote something under it. */
const rulesByPath = defineTask(
  "fsh:rules-by-path",
  (ctx, handle) => {
    const written = Object.entries(ctx.get(output, handle).writes);
    const rules = new Map(written.map(([path, spot]) => [plain(path), spot]));
    for (const [path, spot] of written) for (const above of lineage(plain(path))) rules.getOrInsert(above, spot);
    return rules;
  },
  { transient: true },
);

function nearest(ctx: Context, handle: Handle, path: string, prefix = ""): Spot | undefined {
  const rules = ctx.get(rulesByPath, handle);
  return lineage(plain(path))
    .map((above) => rules.get(prefix + above))
    .find(Boolean);
}

const keywords: Record<string, string> = {
  id: "Id",
  title: "Title",
  description: "Description",
  baseDefinition: "Parent",
  context: "Context",
  meta: "InstanceOf",
  expression: "Expression",
  severity: "Severity",
  human: "Description",
};

function keywordFor(ctx: Context, handle: Handle, path: string): Spot | undefined {
  const property = /^\w*/.exec(path)?.[0] ?? "";
  if (!Object.hasOwn(keywords, property)) return undefined;
  const keyword = new RegExp(`^\\s*${keywords[property]}\\s*:`);
  const line =
    ctx
      .get(textOf, handle)
      .split("\n", 100)
      .findIndex((text) => keyword.test(text)) + 1;
  return line > 0 ? { handle, line } : undefined;
}

function inElement(ctx: Context, handle: Handle, element: ElementDefinition, path: string): Spot | undefined {
  const prefix = `#${element.id} `;
  const rules = ctx.get(rulesByPath, handle);
  const [, position, property = ""] = /^constraint\[(\d+)\]\.?(.*)/.exec(path) ?? [];
  const key = position && element.constraint?.[Number(position)]?.key;
  const invariant = key && definitionOf(ctx, "Invariant", key);
  if (invariant)
    return {
      ...(keywordFor(ctx, invariant, property) ?? { handle: invariant, line: 1 }),
      insertedAt: rules.get(`${prefix}obeys ${key}`),
    };
  return (
    nearest(ctx, handle, path.replace(/^(fixed|pattern)[A-Z].*/, "$1"), prefix) ??
    nearest(ctx, handle, path, prefix) ??
    rules.get(prefix) ??
    sushi().ruleAbout(ctx.get(expanded, handle).entity, { element: element.path.replace(/^[^.]*\./, "") })
  );
}

function inTerminology(ctx: Context, handle: Handle, resource: Resource, path: string): Spot | undefined {
  const at = (above: string): JsonObject | undefined =>
    above.match(/[^.[\]]+/g)?.reduce<JsonObject | undefined>((node, step) => node?.[step] as JsonObject, resource);
  const { entity } = ctx.get(expanded, handle);
  const concept = /^.*concept\[\d+\]/.exec(path)?.[0];
  if (concept) {
    const own = ctx.get(rulesByPath, handle);
    const below = lineage(path).filter((above) => above.length > concept.length);
    return (
      below.map((above) => own.get(plain(above))).find(Boolean) ??
      sushi().ruleAbout(entity, { code: at(concept)?.code })
    );
  }
  const include = at(/^compose\.\w+\[\d+\]/.exec(path)?.[0] ?? "") as ValueSetInclude | undefined;
  const [url] = (include?.system ?? include?.valueSet?.[0])?.split("|") ?? [];
  if (!url) return undefined;
  const local = ctx.get(candidates, url).flatMap((other) => ctx.get(identity, other)?.keys ?? []);
  const found = ctx.lookup(url);
  const { name, id } = found?.guide ?? found?.dependency ?? {};
  return [url, ...local, name, id].map((source) => sushi().ruleAbout(entity, { source })).find(Boolean);
}

/** The rule that wrote an element of a resource, or else the nearest that there is. */
export function spotOf({ handle, id }: Declaration, fullPath: string, ctx: Context): Spot {
  const start = { handle, line: 1 };
  const path = fullPath.replace(/^[^.]*\.?/, "");
  const resource = path ? ctx.get(output, handle).loaded?.resource : undefined;
  if (!resource) return start;
  const [, view, position, rest = ""] = /^(differential|snapshot)\.element\[(\d+)\]\.?(.*)/.exec(path) ?? [];
  if (view && isStructure(handle)) {
    const definition = (
      view === "snapshot" ? ctx.resource(`StructureDefinition/${id}`) : resource
    ) as StructureDefinition;
    const element = definition[view as "snapshot" | "differential"]?.element[Number(position)];
    return (element && inElement(ctx, handle, element, rest)) ?? start;
  }
  const listed = /^(ValueSet|CodeSystem) /.test(handle) ? inTerminology(ctx, handle, resource, path) : undefined;
  return listed ?? nearest(ctx, handle, path) ?? keywordFor(ctx, handle, path) ?? start;
}
