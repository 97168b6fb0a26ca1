import { type Context, defineTask } from "@fcc/core";
import { sushi } from "./load-sushi.ts";
import { allOfKind, definitionOf, type Handle, partsOf, textOf } from "./sources.ts";
import type { Expanded, Identity, Parsed, Summary } from "./sushi/index.ts";
import { exportedKinds } from "./syntax/blocks.ts";

export const parsed = defineTask(
  "fsh:parse",
  (ctx, handle): Parsed =>
    sushi().parse(handle, partsOf(handle).kind, ctx.get(textOf, handle), {
      alias: (name) => ctx.get(aliasValue, name),
      template: (name) => {
        const template = definitionOf(ctx, "Template", name);
        return template ? ctx.get(parsed, template).template : undefined;
      },
    }),
  { transient: true },
);

export const aliasValue = defineTask("fsh:alias", (ctx, name): string | undefined => {
  const alias = definitionOf(ctx, "Alias", name);
  return alias && ctx.get(parsed, alias).alias;
});

/** An entity with its rule sets inserted. */
export const expanded = defineTask(
  "fsh:insert",
  (ctx, handle): Expanded => {
    const inserted = sushi().insertRuleSets(handle, ctx.get(parsed, handle), (name) => {
      const ruleSet = definitionOf(ctx, "RuleSet", name);
      return ruleSet ? ctx.get(parsed, ruleSet) : undefined;
    });
    return sushi().withoutFarIndexes(handle, inserted);
  },
  { transient: true },
);

/** As much of an entity as others see when they look it up, so that most edits of it leave them alone. */
export const summary = defineTask(
  "fsh:summary",
  (ctx, handle): Summary | undefined => sushi().summarise(ctx.get(expanded, handle).entity),
  { transient: true, fingerprint: (value) => value?.fingerprint ?? "" },
);

export const identity = defineTask("fsh:identity", (ctx, handle): Identity | undefined =>
  sushi().identify(ctx.get(expanded, handle).entity, ctx.config),
);

const index = defineTask(
  "fsh:index",
  (ctx) => {
    const byKey = new Map<string, Handle[]>();
    for (const handle of exportedKinds.flatMap((kind) => ctx.get(allOfKind, kind))) {
      for (const key of ctx.get(identity, handle)?.keys ?? []) byKey.getOrInsert(key, []).push(handle);
    }
    return byKey;
  },
  { transient: true },
);

/** The entities that a name, id or URL may mean, in the order of export. */
export const candidates = defineTask("fsh:candidates", (ctx, key): Handle[] => ctx.get(index).get(key) ?? []);

export const isStructure = (handle: Handle): boolean => /^(Profile|Extension|Logical|Resource) /.test(handle);

/** The FSH StructureDefinition that a name, id or URL means. */
export function structureNamed(ctx: Context, name: string): Handle | undefined {
  return ctx.get(candidates, name.split("|")[0]).find(isStructure);
}

const mappingsBySource = defineTask(
  "fsh:mapping-index",
  (ctx) =>
    Map.groupBy(
      ctx.get(allOfKind, "Mapping"),
      (handle) => structureNamed(ctx, ctx.get(identity, handle)?.parent ?? "") ?? "",
    ),
  { transient: true },
);

/** The mappings of a StructureDefinition; for `""`, those whose source is unknown. */
export const mappingsOf = defineTask(
  "fsh:mappings",
  (ctx, handle): Handle[] => ctx.get(mappingsBySource).get(handle) ?? [],
);
