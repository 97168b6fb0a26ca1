import { type Context, CycleError, defineTask } from "@fcc/core";
import {
  choiceValue,
  type ElementDefinition,
  type StructureDefinition,
  snapshotTree,
  splitCanonical,
  typeUrl,
} from "@fcc/fhir";
import { readDifferential } from "./differential/changes.ts";
import { type Draft, draftOf } from "./elements/draft.ts";
import { core, extensionsAmong, named } from "./elements/extensions.ts";
import { inherited, type Publication } from "./elements/inheritance.ts";
import { mergeElement, undescribed } from "./elements/merge.ts";

// What one snapshot needs of other definitions. Most need only an outline or a root element: these never wait for a
// snapshot, so profiles can refer to each other freely, and most edits to one leave the others alone.

export interface Outline {
  url: string;
  type: string;
  kind?: string;
  abstract?: boolean;
  base?: string;
  additionalBases: string[];
  imposed: string[];
  bindable: boolean;
}

const urlsIn = (definition: StructureDefinition, urls: string[]): string[] =>
  extensionsAmong(definition, urls).map((extension) => String(choiceValue(extension, "value")));

export const additionalBasesOf = (definition: StructureDefinition): string[] =>
  urlsIn(definition, named("structuredefinition-additionalBase additional-base"));

const outline = defineTask("snapshot:outline", (ctx, canonical): Outline | undefined => {
  const definition = ctx.resolve(canonical, "StructureDefinition");
  if (!definition) return undefined;
  const { url, type, kind, abstract, baseDefinition } = definition;
  return {
    url,
    type: String(type),
    kind,
    abstract,
    base: typeof baseDefinition === "string" ? baseDefinition : undefined,
    additionalBases: additionalBasesOf(definition),
    imposed: urlsIn(definition, [core("structuredefinition-imposeProfile")]),
    bindable:
      urlsIn(definition, named("structuredefinition-type-characteristics")).includes("can-bind") ||
      urlsIn(definition, named("elementdefinition-binding-style binding-style")).length > 0,
  };
});

const root = defineTask("snapshot:root", (ctx, canonical): ElementDefinition | undefined => {
  const definition = ctx.resolve(canonical, "StructureDefinition");
  if (!definition) return undefined;
  const supplied = definition.snapshot?.element?.[0];
  const isOwn = ctx.lookup(canonical, "StructureDefinition")?.guide && definition.differential;
  const base = (isOwn || !supplied) && rootOf(String(definition.baseDefinition), ctx);
  if (!base) return supplied && inherited(supplied, definition, publicationOf(canonical, ctx));
  const stated = readDifferential(definition, base.path, () => {}).element;
  const element = stated ? mergeElement(undescribed(base), stated, ctx.target.release) : base;
  return inherited(element, definition, publicationOf(canonical, ctx));
});

/** The result of a look-up, or `undefined` when what it asks for is waiting for the caller. */
export function unlessCircular<Value>(lookUp: () => Value): Value | undefined {
  try {
    return lookUp();
  } catch (error) {
    if (!(error instanceof CycleError)) throw error;
  }
}

export function outlineOf(canonicalOrType: string, ctx: Context): Outline | undefined {
  return unlessCircular(() => ctx.get(outline, typeUrl(canonicalOrType)));
}

/** The first element of a profile's snapshot, ready to inherit. */
export function rootOf(canonical: string, ctx: Context): ElementDefinition | undefined {
  return unlessCircular(() => ctx.get(root, canonical));
}

export function isDefined(canonicalOrType: string, ctx: Context): boolean {
  const canonical = typeUrl(canonicalOrType);
  return ctx.lookup(canonical, "StructureDefinition") !== undefined || outlineOf(canonical, ctx) !== undefined;
}

/** The definition that a type's profile leads to: the one it names, or else another version of that. */
export function availableVersion(profile: string, ctx: Context): string | undefined {
  const { url, version } = splitCanonical(profile);
  return [version ? `${url}|${version}` : url, url].find((canonical) => isDefined(canonical, ctx));
}

/** Whether all instances of one definition are instances of one of the others. `undefined` if that cannot be told. */
export function derivesFrom(canonicalOrType: string, ancestors: string[], ctx: Context): boolean | undefined {
  const bare = (canonical: string): string => splitCanonical(typeUrl(canonical)).url;
  const wanted = new Set(ancestors.map(bare));
  const pending = new Set([canonicalOrType]);
  let isCertain = true;
  for (const canonical of pending) {
    if (wanted.has(bare(canonical))) return true;
    const found = outlineOf(canonical, ctx);
    if (!found) isCertain = false;
    else for (const url of [found.base, ...found.additionalBases, ...found.imposed]) if (url) pending.add(url);
  }
  return isCertain ? false : undefined;
}

function publicationOf(canonical: string, ctx: Context): Publication {
  const entry = ctx.lookup(canonical, "StructureDefinition")?.dependency;
  const patient = ctx.packages.find(typeUrl("Patient"), "StructureDefinition");
  return { site: entry?.package.pageOf(entry), specification: patient?.package.pageOf(patient) };
}

const trees = new WeakMap<StructureDefinition, Draft | undefined>();

/** The elements of the definition found at `canonical`, ready to inherit. */
export function inheritedTree(definition: StructureDefinition, canonical: string, ctx: Context): Draft | undefined {
  const publication = publicationOf(canonical, ctx);
  const draft = trees.getOrInsertComputed(definition, () => {
    const tree = snapshotTree(definition);
    return tree && draftOf(tree, (element) => inherited(element, definition, publication));
  });
  // R5 gives `Base` a rule that is about elements. HL7's generator passes it on, but the IG Publisher loads `Base` without it.
  const { asPublisher = ctx.config.checks === "publisher" } = ctx.config;
  if (!draft || !asPublisher || definition.url !== core("Base")) return draft;
  const { constraint, ...element } = draft.element;
  return { ...draft, element };
}
