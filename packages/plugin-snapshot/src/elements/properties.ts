import type { ElementDefinition, JsonObject } from "@fcc/fhir";

/** ElementDefinition's properties in the specification's order. */
const order = `id extension modifierExtension path representation sliceName sliceIsConstraining label code slicing short
  definition comment requirements alias min max base contentReference type defaultValue meaningWhenMissing orderMeaning
  fixed pattern example minValue maxValue maxLength condition constraint mustHaveValue valueAlternatives mustSupport
  isModifier isModifierReason isSummary binding mapping`.split(/\s+/);
const ranks = new Map(order.map((property, rank) => [property, rank]));

/** `fixedCode` and `_fixedCode` give `fixed`. */
export function stemOf(key: string): string {
  const name = key.startsWith("_") ? key.slice(1) : key;
  return ranks.has(name) ? name : (/^(fixed|pattern|defaultValue|minValue|maxValue)/.exec(name)?.[0] ?? name);
}

/** A copy with the properties in order, and without those that are undefined or empty. */
export function tidied(element: ElementDefinition): ElementDefinition {
  const rank = (key: string): number => ranks.get(stemOf(key)) ?? order.length;
  const isSet = (value: unknown): boolean => value !== undefined && !(Array.isArray(value) && value.length === 0);
  const entries = Object.entries(element).filter(([, value]) => isSet(value));
  return Object.fromEntries(entries.sort(([a], [b]) => rank(a) - rank(b))) as ElementDefinition;
}

/** `element`, with each property that it lacks taken from `fallback`. */
export function withDefaults(element: ElementDefinition, fallback: JsonObject): ElementDefinition {
  const present = new Set(Object.keys(element).map(stemOf));
  const missing = Object.entries(fallback).filter(([key]) => !present.has(stemOf(key)));
  return { ...element, ...Object.fromEntries(missing) };
}

/** `first`, then the items of `second` that it lacks. */
export function union<Item>(first: unknown, second: unknown, identity: (item: Item) => unknown = stringify): Item[] {
  const [head, tail] = [first, second].map((list) => (Array.isArray(list) ? list : [])) as [Item[], Item[]];
  const seen = new Set(head.map(identity));
  return [...head, ...tail.filter((item) => !seen.has(identity(item)))];
}

const stringify = (item: unknown): string => JSON.stringify(item);

/** A discriminator as `type:path`. */
export const discriminatorText = ({ type, path }: { type: string; path: string }): string => `${type}:${path}`;
