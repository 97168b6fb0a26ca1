import { isNumber, isObject } from "@fcc/fhir";

/** Text that is equal for values that mean the same, whatever the order of keys, the spacing and the version pins. */
export function meaningOf(value: unknown): string {
  if (typeof value === "string")
    return JSON.stringify(
      value
        .replace(/^((?:https?|urn):[^\s|]+)\|\S*$/, "$1")
        .replace(/\s+/g, " ")
        .trim(),
    );
  if (Array.isArray(value)) return `[${value.map(meaningOf)}]`;
  if (isNumber(value) || !isObject(value)) return String(value);
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  return `{${keys.sort().map((key) => `${key}:${meaningOf(value[key])}`)}}`;
}

export const isSame = (a: unknown, b: unknown): boolean => a === b || meaningOf(a) === meaningOf(b);

/** A FHIRPath expression without the spacing between its tokens. */
export function compactExpression(expression: unknown): string {
  const tokens = String(expression ?? "").match(/'(?:\\.|[^'\\])*'|`[^`]*`|\w+|\S/gs);
  return tokens?.join(" ") ?? "";
}

/** The items of `all` that `others` lacks. */
export function missingFrom<Item>(others: readonly Item[], all: readonly Item[]): Item[] {
  const known = new Set(others);
  return [...new Set(all)].filter((item) => !known.has(item));
}

export interface Pairing<Item> {
  removed: Item[];
  added: Item[];
  kept: [old: Item, now: Item][];
}

export function pairBy<Item>(
  old: readonly Item[],
  now: readonly Item[],
  keyOf: (item: Item) => unknown,
): Pairing<Item> {
  const before = Map.groupBy(old, keyOf);
  const pairing: Pairing<Item> = { removed: [], added: [], kept: [] };
  for (const item of now) {
    const partner = before.get(keyOf(item))?.shift();
    if (partner === undefined) pairing.added.push(item);
    else pairing.kept.push([partner, item]);
  }
  return { ...pairing, removed: [...before.values()].flat() };
}
