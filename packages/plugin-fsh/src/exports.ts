import { type Context, CycleError, defineTask } from "@fcc/core";
import type { JsonObject, StructureDefinition } from "@fcc/fhir";
import {
  aliasValue,
  candidates,
  expanded,
  identity,
  isStructure,
  mappingsOf,
  structureNamed,
  summary,
} from "./entities.ts";
import { exportedEarlier } from "./instance-order.ts";
import { sushi } from "./load-sushi.ts";
import { otherSources, otherSourcesNamed, supplied } from "./other-sources.ts";
import { allOfKind, definitionOf, type Handle, partsOf, precedes } from "./sources.ts";
import type { Content, Exported, Listing, Session, Surroundings } from "./sushi/index.ts";

/** The cycles that one export ran into. They cannot be thrown, as SUSHI takes any exception for a rule's fault. */
interface Cycles {
  inFsh?: CycleError;
  acrossSources?: CycleError;
}

function sushiConfig({ config, target }: Context): JsonObject {
  const { canonical, version, name, status, guide, fsh } = config;
  return {
    ...fsh,
    canonical,
    version,
    name,
    status,
    id: guide.id,
    url: guide.url,
    packageId: config.id,
    fhirVersion: [target.fhir],
  };
}

const phases: Record<string, number> = { CodeSystem: 1, ValueSet: 2, Instance: 3 };
const phaseOf = (handle: Handle): number => phases[partsOf(handle).kind] ?? 0;

const isKnown = defineTask("fsh:known", (ctx, item): boolean => {
  const [key = ""] = item.split("|");
  const isGuide = item === ctx.config.id || item === ctx.config.name || item === ctx.config.guide.id;
  return (
    isGuide ||
    ctx.get(aliasValue, item) !== undefined ||
    ctx.get(candidates, key).length + ctx.get(otherSourcesNamed, key).length > 0 ||
    supplied(ctx, key) !== undefined
  );
});

function surroundings(ctx: Context, cycles: Cycles): Surroundings {
  const unlessCircular = <Value>(needed: boolean, get: () => Value): Value | undefined => {
    if (cycles.inFsh) return undefined;
    try {
      return get();
    } catch (error) {
      if (!(error instanceof CycleError)) throw error;
      if (needed) cycles.inFsh = error;
    }
  };
  const entity = (handle: Handle | undefined): unknown => handle && ctx.get(expanded, handle).entity;
  return {
    config: sushiConfig(ctx),
    packages: ctx.packages,
    knows: (item) => ctx.get(isKnown, item),
    alias: (name) => ctx.get(aliasValue, name),
    candidates: (key) => ctx.get(candidates, key),
    summary: (handle) => ctx.get(summary, handle)?.entity,
    entity,
    invariant: (name) => entity(definitionOf(ctx, "Invariant", name)),
    otherSources: (key) =>
      otherSources(ctx, key, (cycle) => {
        cycles.acrossSources = cycle;
      }),
    withSnapshot: ({ url, version }) => {
      const canonical = version ? `${url}|${version}` : `${url}`;
      const isDependency = ctx.lookup(canonical, "StructureDefinition")?.dependency;
      return isDependency && unlessCircular(false, () => ctx.structure(canonical));
    },
    isExportedBefore: (other, handle) =>
      phaseOf(other) === phaseOf(handle)
        ? Boolean(ctx.get(identity, other)?.changesOnExport) && precedes(ctx, other, handle)
        : phaseOf(other) < phaseOf(handle),
    wasUnfolded: (id, instance) =>
      ctx
        .get(exportedEarlier, instance)
        .some((other) => unlessCircular(false, () => ctx.get(unfolded, other))?.includes(id)),
    listing: (handle, needed) => unlessCircular(needed, () => ctx.get(listing, handle)),
    content: (handle, whole) =>
      unlessCircular(true, () => (whole ? ctx.get(exported, handle).content : ctx.get(content, handle))),
  };
}

/** A definition from another language lacks its snapshot when that is waiting for this export. Say so. */
function explained(result: Exported, { acrossSources }: Cycles): Exported {
  if (!acrossSources) return result;
  const messages = result.messages.map((message) =>
    message.text.includes("is missing a snapshot") ? { ...message, text: acrossSources.message } : message,
  );
  return { ...result, messages };
}

function exportStructuresInOrder(ctx: Context): Session {
  const session = new (sushi().Session)(surroundings(ctx, {}));
  for (const kind of ["Profile", "Extension", "Logical", "Resource"]) {
    for (const handle of ctx.get(allOfKind, kind)) if (ctx.get(identity, handle)) session.export(handle);
  }
  return session;
}

/** In a circle, SUSHI shows each entity the others half done. How far depends on all that it has exported before. */
const exportedInOrder = defineTask("fsh:export-in-order", (ctx) => exportStructuresInOrder(ctx).results, {
  transient: true,
});

const nameIn = (member: string): string => (member.includes(" ") ? partsOf(member).name : member);

export const exported = defineTask(
  "fsh:export",
  (ctx, handle): Exported => {
    const cycles: Cycles = {};
    const result = new (sushi().Session)(surroundings(ctx, cycles), handle).export(handle);
    if (!cycles.inFsh) return explained(result, cycles);
    const { chain } = cycles.inFsh;
    // The circle is dealt with where it was entered.
    if (chain[0] !== handle && chain[0]?.includes(" ")) throw cycles.inFsh;
    const inOrder = chain.some(isStructure) ? ctx.get(exportedInOrder).get(handle) : undefined;
    const text = `Circular definition: ${chain.map(nameIn).join(" → ")}`;
    return inOrder ?? { writes: {}, messages: [{ severity: "error", text, spot: { handle, line: 1 } }] };
  },
  { transient: true },
);

const listing = defineTask("fsh:listing", (ctx, handle): Listing | undefined => ctx.get(exported, handle).listing);

const unfolded = defineTask("fsh:unfolded", (ctx, handle): string[] => ctx.get(exported, handle).unfolded ?? []);

const content = defineTask(
  "fsh:content",
  (ctx, handle): Content | undefined => {
    const whole = ctx.get(exported, handle).content;
    const unlabelled = { title: undefined, description: undefined };
    if (whole?.instanceMeta) return { ...whole, instanceMeta: { ...whole.instanceMeta, ...unlabelled } };
    return whole && { json: { ...whole.json, ...unlabelled } };
  },
  { transient: true, fingerprint: (value) => JSON.stringify(value) ?? "" },
);

/** An entity after SUSHI's last steps, the deferred rules and the mappings, which no other entity sees. */
export function finished(ctx: Context, handle: Handle): Exported {
  const result = ctx.get(exported, handle);
  const mappings = isStructure(handle) ? ctx.get(mappingsOf, handle) : [];
  if (!result.content || (!result.defers && mappings.length === 0)) return result;
  const parent = structureNamed(ctx, (result.content.json as StructureDefinition).baseDefinition ?? "");
  const inherited = (mapping: Handle): unknown[] =>
    (parent ? ctx.get(mappingsOf, parent) : [])
      .filter((other) => precedes(ctx, other, mapping))
      .map((other) => ctx.get(expanded, other).entity)
      .map(({ id, title, target }) => ({ identity: id, name: title, uri: target }));
  // What is remembered must not change, so these steps need an export of their own.
  const session = result.circular ? exportStructuresInOrder(ctx) : new (sushi().Session)(surroundings(ctx, {}), handle);
  return session.finish(handle, mappings, inherited);
}
