import type { Context } from "@fcc/core";
import { cloneJson, type ElementDefinition, isObject, type JsonObject, type StructureDefinition } from "@fcc/fhir";
import { choiceName, type ProfileElement, profiledContent, profileTree } from "../structures/profile-tree.ts";

interface Options {
  /** The resource's elements that the author set to `null`, to do without them. */
  withheld: ReadonlySet<string>;
  /** Only fills the resource's elements that the author does not mention, so that no intended fault is mended. */
  keepsWritten: boolean;
}

/**
 * Adds to an example the values that its profile both requires and fixes. It changes nothing that is written, and
 * adds no element that would be left incomplete, so validation still reports the author's own mistake.
 */
export function fillImplied(example: JsonObject, profile: StructureDefinition, options: Options, ctx: Context): void {
  const root = profileTree(profile);
  const skips = (name: string): boolean => options.withheld.has(name) || (options.keepsWritten && name in example);
  if (root) new Filler(ctx).fillObject(example, root, skips);
}

class Filler {
  /** The elements whose implied value is being worked out, for a profile that requires itself. */
  readonly #open = new Set<ElementDefinition>();

  constructor(private readonly ctx: Context) {}

  fillObject(object: JsonObject, element: ProfileElement, skips?: (name: string) => boolean): void {
    const pattern = assignedValue(element.definition);
    if (isObject(pattern)) addMissing(object, pattern);
    for (const [name, child] of this.#members(element)) {
      if (skips?.(name)) continue;
      const written = object[name];
      if (repeats(child.definition)) {
        if (written !== undefined && !Array.isArray(written)) continue;
        const items = written ?? [];
        this.#fillList(items, child);
        if (items.length > 0) object[name] = items;
      } else if (isObject(written)) this.fillObject(written, child);
      else if (written === undefined && !(`_${name}` in object) && isRequired(child)) {
        const value = this.#implied(child, true);
        if (value !== undefined) object[name] = value;
      }
    }
  }

  /** An element's children by their JSON names. A choice gives one for each type, by its slice where it has one. */
  #members(element: ProfileElement): [string, ProfileElement][] {
    const { children } =
      element.children.size > 0 ? element : (profiledContent(element.definition, this.ctx) ?? element);
    return [...children].flatMap(([name, child]): [string, ProfileElement][] => {
      if (!name.endsWith("[x]")) return [[name, child]];
      const types = child.definition.type ?? [];
      return types.map((type) => {
        const typed = choiceName(name, type);
        const slice = child.slices.get(typed);
        const min = Math.max(slice?.definition.min ?? 0, types.length === 1 ? (child.definition.min ?? 0) : 0);
        const chosen = slice ?? child;
        return [
          typed,
          { ...chosen, definition: { ...chosen.definition, min, type: slice?.definition.type ?? [type] } },
        ];
      });
    });
  }

  #fillList(items: unknown[], element: ProfileElement): void {
    const slices = [...element.slices.values()].map((slice) => ({ slice, mark: this.#mark(slice, element) }));
    const unclaimed = new Set(items.filter((item) => !slices.some(({ mark }) => mark && holds(item, mark))));
    for (const { slice, mark } of slices) {
      if (!mark) continue;
      const members = items.filter((item) => holds(item, mark));
      for (const item of unclaimed) {
        if (members.length >= (slice.definition.min ?? 0)) break;
        if (!isObject(item) || !agrees(item, mark)) continue;
        unclaimed.delete(item);
        members.push(item);
      }
      for (const item of members) if (isObject(item)) this.fillObject(item, slice);
      const whole = members.length === 0 && isRequired(slice) ? this.#implied(slice, true) : undefined;
      if (whole !== undefined && !items.some((item) => holds(item, whole))) items.push(whole);
    }
    for (const item of items) if (isObject(item)) this.fillObject(item, element);
    const whole = items.length === 0 && isRequired(element) ? this.#implied(element, true) : undefined;
    if (whole !== undefined) items.push(whole);
  }

  /** The values by which an item is known to be of a slice. */
  #mark(slice: ProfileElement, sliced: ProfileElement): unknown {
    const type = slice.definition.type?.[0];
    if (type?.code === "Extension" && type.profile?.[0]) return { url: type.profile[0].split("|")[0] };
    const implied = this.#implied(slice, false);
    const heads = (sliced.definition.slicing?.discriminator ?? []).map(
      ({ path }) => path.replace(/^\$this\./, "").split(/[.(]/)[0],
    );
    if (!isObject(implied) || heads.length === 0 || heads.includes("$this")) return implied;
    const isHead = (name: string): boolean =>
      heads.some((head) => name.replace(/[A-Z].*/, "") === head || name === head);
    const telling = Object.entries(implied).filter(([name]) => isHead(name));
    return telling.length > 0 ? Object.fromEntries(telling) : undefined;
  }

  /** What an element must hold. If it is to be `complete`, nothing where the author must still add to it. */
  #implied(element: ProfileElement, complete: boolean): unknown {
    const assigned = assignedValue(element.definition);
    if (assigned !== undefined && !isObject(assigned)) return assigned;
    const key = element.source;
    if (this.#open.has(key) || /^[a-z]/.test(element.definition.type?.[0]?.code ?? "")) return undefined;
    this.#open.add(key);
    const value: JsonObject = {};
    this.fillObject(value, element);
    const members = this.#members(element);
    if (!complete) {
      for (const [name, child] of members) {
        const part = value[name] === undefined && isRequired(child) ? this.#implied(child, false) : undefined;
        if (part !== undefined) value[name] = repeats(child.definition) ? [part] : part;
      }
    }
    this.#open.delete(key);
    const names = Object.keys(value);
    const lacks = members.some(([name, child]) => isRequired(child) && value[name] === undefined);
    const isBareExtension = element.definition.type?.[0]?.code === "Extension" && names.length === 1;
    return names.length === 0 || (complete && (lacks || isBareExtension)) ? undefined : value;
  }
}

function isRequired({ definition }: ProfileElement): boolean {
  return (definition.min ?? 0) > 0;
}

function repeats(element: ElementDefinition): boolean {
  return !["0", "1"].includes(element.base?.max ?? element.max ?? "1");
}

export function assignedValue(element: JsonObject): unknown {
  for (const key in element) if (/^(fixed|pattern)[A-Z]/.test(key)) return element[key];
  return undefined;
}

/** Whether a value has all that a pattern has. */
function holds(value: unknown, pattern: unknown): boolean {
  if (Array.isArray(pattern))
    return Array.isArray(value) && pattern.every((part) => value.some((item) => holds(item, part)));
  if (isObject(pattern)) return isObject(value) && Object.keys(pattern).every((key) => holds(value[key], pattern[key]));
  return value !== undefined && String(value) === String(pattern);
}

/** Whether a value would hold a pattern if what it lacks were added. */
function agrees(value: unknown, pattern: unknown): boolean {
  if (value === undefined) return true;
  if (Array.isArray(pattern))
    return Array.isArray(value) && pattern.every((part) => value.some((item) => agrees(item, part)));
  if (isObject(pattern))
    return isObject(value) && Object.keys(pattern).every((key) => agrees(value[key], pattern[key]));
  return holds(value, pattern);
}

function addMissing(object: JsonObject, pattern: JsonObject): void {
  if (!agrees(object, pattern)) return;
  for (const [key, part] of Object.entries(pattern)) {
    const written = object[key];
    if (written === undefined) object[key] = cloneJson(part);
    else if (isObject(written) && isObject(part)) addMissing(written, part);
    else if (Array.isArray(written) && Array.isArray(part)) {
      for (const wanted of part.filter(isObject)) {
        const item = written.find((each) => holds(each, wanted)) ?? written.find((each) => agrees(each, wanted));
        if (isObject(item)) addMissing(item, wanted);
      }
    }
  }
}
