import { isObject } from "./decimal.ts";
import type { Extension, JsonObject } from "./resource.ts";

// An invalid resource still gets its page and its code, so these trust no value to have its proper shape.

/** The repeats of an element: none, one or a list. */
export function listOf(value: unknown): readonly unknown[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value : [value];
}

/** The repeats of a complex element. */
export function objectsIn<Item extends object>(value: readonly Item[] | undefined): Item[];
export function objectsIn(value: unknown): JsonObject[];
export function objectsIn(value: unknown): object[] {
  return listOf(value).filter(isObject);
}

/** The repeats of a textual element, without empty ones. */
export function textsIn(value: unknown): string[] {
  return listOf(value).filter((item): item is string => typeof item === "string" && item !== "");
}

/** `value[x]` (or `value`) and `Quantity` give `valueQuantity`. Of a type given by URL, the last step counts. */
export function choiceName(name: string, type: string): string {
  const short = type.slice(type.lastIndexOf("/") + 1);
  return (name.endsWith("[x]") ? name.slice(0, -3) : name) + short.charAt(0).toUpperCase() + short.slice(1);
}

/** The property that holds a choice: `fixedUri` for the stem `fixed`. */
export function choiceKey(owner: object | undefined, stem: string): string | undefined {
  for (const key in owner) {
    const next = key.charCodeAt(stem.length);
    if (next >= 65 && next <= 90 && key.startsWith(stem)) return key;
  }
  return undefined;
}

/** The value of a choice, such as `fixed[x]` for the stem `fixed`. */
export function choiceValue(owner: object | undefined, stem: string): unknown {
  const key = choiceKey(owner, stem);
  return key && (owner as JsonObject)[key];
}

/** An element's extensions with a URL. A bare name also means the extension of that name in FHIR core. */
export function extensionsOf(owner: unknown, urlOrName: string): Extension[] {
  if (!isObject(owner) || owner.extension === undefined) return [];
  const core = `http://hl7.org/fhir/StructureDefinition/${urlOrName}`;
  return objectsIn(owner.extension).filter(({ url }) => url === urlOrName || url === core) as Extension[];
}

export function extensionValues(owner: unknown, urlOrName: string): unknown[] {
  return extensionsOf(owner, urlOrName).map((extension) => choiceValue(extension, "value"));
}

export function extensionValue(owner: unknown, urlOrName: string): unknown {
  return extensionValues(owner, urlOrName)[0];
}

/** Leaves out what is undefined or an empty list, which FHIR forbids. */
export function present<T extends object>(value: T): T {
  const isSet = (item: unknown): boolean => item !== undefined && !(Array.isArray(item) && item.length === 0);
  return Object.fromEntries(Object.entries(value).filter(([, item]) => isSet(item))) as T;
}
