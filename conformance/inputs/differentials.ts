import type { Context } from "@fcc/core";
import {
  cloneJson,
  type ElementNode,
  isExtensionName,
  type JsonObject,
  type Resource,
  type StructureDefinition,
  snapshotTree,
  typeUrl,
} from "@fcc/fhir";
import { constraints, type Draft, violations } from "./constraints.ts";
import { visitsOf } from "./damage.ts";
import { Place } from "./place.ts";
import type { Random } from "./random.ts";
import { refineSlices, sliceChoice, sliceExtensions, sliceItems } from "./slicings.ts";

export interface Generated {
  profile: Resource;
  /** The profiles of data types, extensions and targets that it uses. */
  helpers: Resource[];
  /** The example, with the extensions that the profile asks for. */
  example: Resource;
}

function definitionOf(id: string, base: StructureDefinition, root: Place, random: Random, more?: JsonObject): Resource {
  const stated = root.elements(random.chance(0.7));
  return {
    resourceType: "StructureDefinition",
    id,
    url: urlOf(id),
    name: "Generated",
    status: "draft",
    fhirVersion: base.fhirVersion,
    kind: base.kind,
    abstract: false,
    ...more,
    type: base.type,
    baseDefinition: base.url,
    derivation: "constraint",
    differential: { element: stated[0]?.id === root.id ? stated : [{ id: root.id, path: root.id }, ...stated] },
  };
}

const urlOf = (id: string): string => `http://example.org/fhir/StructureDefinition/${id}`;

/** A profile on `base`, which has a snapshot, drawn from an example. About one in ten breaks a rule of profiling. */
export function generateProfile(
  id: string,
  base: StructureDefinition,
  original: Resource,
  ctx: Context,
  random: Random,
): Generated {
  const example = cloneJson(original);
  const helpers: Resource[] = [];
  const rootOf = (definition: StructureDefinition, values: unknown[]): Place =>
    new Place(
      ctx,
      snapshotTree(definition) as ElementNode,
      definition.type,
      values.map((value) => ({ value, type: definition.type })),
    );

  let named = 0;
  const draft: Draft = {
    ctx,
    random,
    inner: visitsOf(example, ctx)
      .filter(({ property }) => property.type === "Resource")
      .map(({ value }) => value as Resource),
    helper(type, values, write, more) {
      const [own, definition] = [`${id}-${named++}`, ctx.structure(typeUrl(type)) as StructureDefinition];
      const root = rootOf(definition, values);
      write(root, urlOf(own));
      helpers.push(definitionOf(own, definition, root, random, more));
      return urlOf(own);
    },
    fill(place, depth) {
      if (depth > 4) return;
      const open = place.children.filter(
        ({ node, rules, slices }) => node.max > 0 && node.name !== "id" && !Object.keys(rules).length && !slices.length,
      );
      const used = open.filter(
        ({ items, node }) => (items.length > 0 || node.slices.length > 0) && !/^(text|meta)$/.test(node.name),
      );
      const lists = used.filter(({ node }) => node.repeats || node.isChoice);
      const chosen = [
        ...random.some(used, depth === 0 ? 2 : 1),
        ...random.some(lists, depth < 2 ? 1 : 0),
        ...random.some(open, random.below(2)),
      ];
      const extensions = open.filter(({ node }) => node.name === "extension" && random.chance(0.15));
      for (const child of new Set([...chosen, ...extensions])) constrain(child, place, depth);
    },
  };

  function constrain(place: Place, owner: Place, depth: number): void {
    const { node, rules } = place;
    if (node.slices.length > 0 && !node.isChoice && (!isExtensionName(node.name) || random.chance(0.5)))
      return void refineSlices(place, draft, depth);
    if (isExtensionName(node.name))
      return void (owner.types[0] === "Extension" || sliceExtensions(place, owner, draft));
    if (node.isChoice && place.types.length > 1 && random.chance(0.75)) {
      sliceChoice(place, draft, depth);
      for (const slice of place.slices) if (random.chance(0.4)) addRule(slice, constraints.slice(3));
      if (place.slices.length > 0) return;
    }
    for (let count = random.below(3); count > 0; count--) addRule(place, constraints);
    if (rules.max === "0") return;
    if (node.max > 1 && !node.element.slicing && random.chance(0.6)) {
      sliceItems(place, draft, depth);
      for (const slice of place.slices)
        if (random.chance(0.3) && !slice.rules.type) addRule(slice, constraints.slice(3));
    } else if (random.chance(0.7)) draft.fill(place, depth + 1);
  }

  function addRule(place: Place, from: typeof constraints): void {
    for (let attempt = 0; attempt < 8; attempt++) {
      const rule = random.pick(from)?.(place, draft);
      if (rule) return void Object.assign(place.rules, rule);
    }
  }

  const root = rootOf(base, [example]);
  draft.fill(root, 0);
  const victim = random.pick(root.children.filter(({ node, slices }) => node.name !== "id" && !slices.length));
  if (victim && random.chance(0.1)) addRule(victim, violations);
  return { profile: definitionOf(id, base, root, random), helpers, example };
}
