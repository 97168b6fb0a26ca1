import { type Context, defineTask, type GuideEntry, label } from "@fcc/core";
import { extensionValue, objectsIn, type StructureDefinition, textsIn } from "@fcc/fhir";
import { artifacts, kindOf } from "../guide/groups.ts";
import { badge, code, table } from "../html/blocks.ts";
import { resourceLink, typeLink } from "../html/links.ts";
import { inlineMarkdown } from "../html/safe-markdown.ts";
import { type Html, html, join, raw } from "../html/template.ts";
import { cardinality, typeLinks } from "../views/shared/markup.ts";
import { simpleValue } from "../views/structure/tree-table.ts";

interface Summary {
  key: string;
  url: string;
  /** What it is listed under (CrossViewRenderer.getExtensionContext). */
  groups: string[];
  cells: string[];
}

function groupsOf(ctx: Context, { type, expression }: { type?: unknown; expression?: unknown }): string[] {
  if (type !== "element") return [type === "extension" ? "Extension" : "Path"];
  const name = String(expression).replace(/^.*#/, "").split(".")[0] as string;
  if (/^[a-z]/.test(name)) return ["primitives"];
  return ctx.types.isResourceType(name) || /Resource$/.test(name) ? [name] : [name, "datatypes"];
}

/** A guide of extensions has hundreds, and lists them forty times. */
const extensions = defineTask("site:extension-summaries", (ctx): Summary[] =>
  artifacts(ctx, "StructureDefinition")
    .filter((entry) => kindOf(ctx, entry) === "extension")
    .map(({ key, id, url = "" }) => {
      const definition = (ctx.structure(url) ?? ctx.transformed(key)) as StructureDefinition;
      const elements = (definition.snapshot ?? definition.differential)?.element;
      const [root] = objectsIn(elements);
      const value = simpleValue(elements);
      const contexts = objectsIn(definition.context);
      const groups = contexts.flatMap((context) => groupsOf(ctx, context));
      const status = extensionValue(definition, "structuredefinition-standards-status") ?? definition.status;
      const cells = [
        html`${resourceLink(ctx, key, id)} ${root?.isModifier && badge(label("modifier"), "warning")}`,
        html`${cardinality(root?.min, root?.max)}`,
        value
          ? typeLinks(
              ctx,
              objectsIn(value.type).map((type) => type.code),
            )
          : html`${label("complex")}`,
        join(contexts.map(({ expression }) => code(expression))),
        html`${extensionValue(definition, "structuredefinition-wg")}`,
        badge(status, status === "deprecated" ? "warning" : "neutral"),
      ];
      return {
        key,
        url,
        groups: new Set(groups).size > 1 ? [...groups, "multiple"] : groups,
        cells: cells.map(String),
      };
    }),
);

function extensionTable(members: Summary[]): Html {
  const rows = members.map(({ cells }) => cells.map(raw));
  return table(["Extension", "Card.", "Type", "Context", "Work group", "Status"], rows);
}

const byGroup = defineTask(
  "site:extensions-by-group",
  (ctx) => {
    const members = new Map<string, Summary[]>();
    for (const summary of ctx.get(extensions))
      for (const group of new Set(summary.groups)) members.getOrInsert(group, []).push(summary);
    return members;
  },
  { transient: true },
);

const inGroup = (ctx: Context, group: string): Summary[] => ctx.get(byGroup).get(group) ?? [];
const isGroup = (ctx: Context, name: string): boolean =>
  /^(Path|primitives|datatypes|multiple)$/.test(name) ||
  ctx.structure(name) !== undefined ||
  inGroup(ctx, name).length > 0;

/** The extensions for one type, then those for the types that it is derived from. */
function extensionsOn(ctx: Context, type: string): Html {
  const own = inGroup(ctx, type);
  const inherited = [...ctx.types.lineage(type)]
    .filter((base) => base !== type)
    .map((base) => {
      const members = inGroup(ctx, base).filter((member) => !own.includes(member));
      const heading = html`${label("Extensions for every")} ${typeLink(ctx, base)} (${members.length})`;
      return members.length > 0 && html`<details><summary>${heading}</summary>${extensionTable(members)}</details>`;
    });
  return html`${own.length ? extensionTable(own) : html`<p>${label("This guide defines no extension for {type} itself.", { type })}</p>`}${inherited}`;
}

/** The guide's search parameters that pass a test. */
export function searchParameters(ctx: Context, test: (parameter: Record<string, unknown>) => boolean): Html {
  const rows = artifacts(ctx, "SearchParameter").flatMap(({ key }: GuideEntry) => {
    const parameter = ctx.transformed(key);
    if (!parameter || !test(parameter)) return [];
    const { base, type, expression, description } = parameter;
    return [
      [
        resourceLink(ctx, key, parameter.code),
        join(textsIn(base)),
        type,
        code(expression),
        inlineMarkdown(ctx, description),
      ],
    ];
  });
  return rows.length
    ? table(["Parameter", "On", "Type", "Expression", "Description"], rows)
    : html`<p>${label("This guide defines no search parameter for it.")}</p>`;
}

const searchesOn = (ctx: Context, members: Summary[]): Html =>
  searchParameters(ctx, ({ expression }) => members.some(({ url }) => String(expression).includes(`'${url}'`)));

/** `extension-list`, `extension-list-<Type>`, `extension-search-list-<Type>` and `extension-search-<id>`. */
export function extensionList(ctx: Context, name: string): Html | undefined {
  if (name === "extension-list") return extensionTable(ctx.get(extensions));
  const [, kind, subject = ""] = /^extension-(list|search-list|search)-(.+)$/.exec(name) ?? [];
  if (kind === "list") return isGroup(ctx, subject) ? extensionsOn(ctx, subject) : undefined;
  if (kind === "search-list") return isGroup(ctx, subject) ? searchesOn(ctx, inGroup(ctx, subject)) : undefined;
  const one = kind && ctx.get(extensions).find(({ key }) => key === `StructureDefinition/${subject}`);
  return one ? searchesOn(ctx, [one]) : undefined;
}
