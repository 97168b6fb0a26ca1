import { isObject, type JsonObject } from "@fcc/fhir";

// An invalid resource still gets its page, so a list may be a single value, or hold things of the wrong type.

const none: readonly never[] = [];

export function repeats(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [value];
}

/** The repeats of a complex element. */
export function objects<Item extends object>(value: readonly Item[] | undefined): readonly Item[] {
  return value === undefined ? none : (repeats(value).filter(isObject) as Item[]);
}

/** The repeats of a textual element. */
export function texts(value: unknown): readonly string[] {
  return value === undefined ? none : repeats(value).filter((item) => typeof item === "string");
}

/** The value of a choice element, such as `fixed[x]` for `fixed`. */
export function choice(owner: object | undefined, stem: string): unknown {
  for (const name in owner) {
    if (name.startsWith(stem) && /[A-Z]/.test(name.charAt(stem.length))) return (owner as JsonObject)[name];
  }
  return undefined;
}

/** An element's extensions with a URL. A bare name also means the extension of that name in FHIR core. */
export function extensions(owner: unknown, name: string): readonly JsonObject[] {
  if (!isObject(owner) || owner.extension === undefined) return none;
  const core = `http://hl7.org/fhir/StructureDefinition/${name}`;
  return objects(owner.extension as JsonObject[]).filter(({ url }) => url === name || url === core);
}

export function extensionValues(owner: unknown, name: string): unknown[] {
  return extensions(owner, name).map((extension) => choice(extension, "value"));
}

export function extensionValue(owner: unknown, name: string): unknown {
  return extensionValues(owner, name)[0];
}

export interface Nested<Item> {
  item: Item;
  depth: number;
  parent?: Item;
}

/** A tree as rows, parents first. It does not recurse: a hierarchy can be deeper than the stack. */
export function flatten<Item>(roots: readonly Item[], childrenOf: (item: Item) => readonly Item[]): Nested<Item>[] {
  const rows: Nested<Item>[] = [];
  const stack = roots.map((item): Nested<Item> => ({ item, depth: 0 })).reverse();
  for (let row = stack.pop(); row; row = stack.pop()) {
    rows.push(row);
    for (const item of childrenOf(row.item).toReversed()) stack.push({ item, depth: row.depth + 1, parent: row.item });
  }
  return rows;
}
