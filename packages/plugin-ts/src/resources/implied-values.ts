import type { Context } from "@fcc/core";
import {
  cloneJson,
  discriminatorSteps,
  type ElementNode,
  type ElementType,
  isObject,
  type JsonObject,
  matchesPattern,
  type StructureDefinition,
  snapshotTree,
  typeName,
} from "@fcc/fhir";
import { profiledContent } from "./type-profile.ts";

/** An element as one JSON property. For a choice, `min` and `types` are those of one of its types. */
interface Member {
  node: ElementNode;
  min: number;
  types: readonly ElementType[];
}

const memberOf = (node: ElementNode): Member => ({ node, min: node.min, types: node.types });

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
  const root = snapshotTree(profile);
  const skips = (name: string): boolean => options.withheld.has(name) || (options.keepsWritten && name in example);
  if (root) new Filler(ctx).fillObject(example, memberOf(root), skips);
}

class Filler {
  /** The elements whose implied value is being worked out, for a profile that requires itself. */
  readonly #open = new Set<ElementNode>();

  constructor(private readonly ctx: Context) {}

  fillObject(object: JsonObject, element: Member, skips?: (name: string) => boolean): void {
    const pattern = element.node.assigned;
    if (isObject(pattern)) addMissing(object, pattern);
    for (const [name, child] of this.#members(element)) {
      if (skips?.(name)) continue;
      const written = object[name];
      if (child.node.repeats) {
        if (written !== undefined && !Array.isArray(written)) continue;
        const items = written ?? [];
        this.#fillList(items, child);
        if (items.length > 0) object[name] = items;
      } else if (isObject(written)) this.fillObject(written, child);
      else if (written === undefined && !(`_${name}` in object) && child.min > 0) {
        const value = this.#implied(child, true);
        if (value !== undefined) object[name] = value;
      }
    }
  }

  /** An element's children by their JSON names. A choice gives one for each type, by its slice where it has one. */
  #members({ node, types }: Member): [string, Member][] {
    const { children } = node.children.length > 0 ? node : (profiledContent(types, this.ctx) ?? node);
    return children.flatMap((child): [string, Member][] => {
      if (!child.isChoice) return [[child.name, memberOf(child)]];
      return child.types.map((type) => {
        const name = child.propertyName(typeName(type));
        const slice = child.slice(name);
        const min = Math.max(slice?.min ?? 0, child.types.length === 1 ? child.min : 0);
        return [name, { node: slice ?? child, min, types: slice?.element.type ?? [type] }];
      });
    });
  }

  #fillList(items: unknown[], element: Member): void {
    const slices = element.node.slices.map(memberOf).map((slice) => ({ slice, mark: this.#mark(slice, element) }));
    const unclaimed = new Set(items.filter((item) => !slices.some(({ mark }) => mark && matchesPattern(item, mark))));
    for (const { slice, mark } of slices) {
      if (!mark) continue;
      const members = items.filter((item) => matchesPattern(item, mark));
      for (const item of unclaimed) {
        if (members.length >= slice.min) break;
        if (!isObject(item) || !agrees(item, mark)) continue;
        unclaimed.delete(item);
        members.push(item);
      }
      for (const item of members) if (isObject(item)) this.fillObject(item, slice);
      const whole = members.length === 0 && slice.min > 0 ? this.#implied(slice, true) : undefined;
      if (whole !== undefined && !items.some((item) => matchesPattern(item, whole))) items.push(whole);
    }
    for (const item of items) if (isObject(item)) this.fillObject(item, element);
    const whole = items.length === 0 && element.min > 0 ? this.#implied(element, true) : undefined;
    if (whole !== undefined) items.push(whole);
  }

  /** The values by which an item is known to be of a slice. */
  #mark(slice: Member, sliced: Member): unknown {
    const type = slice.types[0];
    if (type?.code === "Extension" && type.profile?.[0]) return { url: type.profile[0].split("|")[0] };
    const implied = this.#implied(slice, false);
    const heads = (sliced.node.element.slicing?.discriminator ?? []).map(({ path }) => {
      const [first] = discriminatorSteps(path) ?? [{ kind: "resolve", name: "" }];
      return first?.kind === "extension" ? "extension" : first?.name;
    });
    if (!isObject(implied) || heads.length === 0 || heads.includes(undefined)) return implied;
    const isHead = (name: string): boolean =>
      heads.some((head) => name.replace(/[A-Z].*/, "") === head || name === head);
    const telling = Object.entries(implied).filter(([name]) => isHead(name));
    return telling.length > 0 ? Object.fromEntries(telling) : undefined;
  }

  /** What an element must hold. If it is to be `complete`, nothing where the author must still add to it. */
  #implied(element: Member, complete: boolean): unknown {
    const assigned = element.node.assigned;
    if (assigned !== undefined && !isObject(assigned)) return assigned;
    const key = element.node;
    if (this.#open.has(key) || /^[a-z]/.test(element.types[0]?.code ?? "")) return undefined;
    this.#open.add(key);
    const value: JsonObject = {};
    this.fillObject(value, element);
    const members = this.#members(element);
    if (!complete) {
      for (const [name, child] of members) {
        const part = value[name] === undefined && child.min > 0 ? this.#implied(child, false) : undefined;
        if (part !== undefined) value[name] = child.node.repeats ? [part] : part;
      }
    }
    this.#open.delete(key);
    const names = Object.keys(value);
    const lacks = members.some(([name, child]) => child.min > 0 && value[name] === undefined);
    const isBareExtension = element.types[0]?.code === "Extension" && names.length === 1;
    return names.length === 0 || (complete && (lacks || isBareExtension)) ? undefined : value;
  }
}

/** Whether a value would hold a pattern if what it lacks were added. */
function agrees(value: unknown, pattern: unknown): boolean {
  if (value === undefined) return true;
  if (Array.isArray(pattern))
    return Array.isArray(value) && pattern.every((part) => value.some((item) => agrees(item, part)));
  if (isObject(pattern))
    return isObject(value) && Object.keys(pattern).every((key) => agrees(value[key], pattern[key]));
  return matchesPattern(value, pattern);
}

function addMissing(object: JsonObject, pattern: JsonObject): void {
  if (!agrees(object, pattern)) return;
  for (const [key, part] of Object.entries(pattern)) {
    const written = object[key];
    if (written === undefined) object[key] = cloneJson(part);
    else if (isObject(written) && isObject(part)) addMissing(written, part);
    else if (Array.isArray(written) && Array.isArray(part)) {
      for (const wanted of part.filter(isObject)) {
        const item =
          written.find((each) => matchesPattern(each, wanted)) ?? written.find((each) => agrees(each, wanted));
        if (isObject(item)) addMissing(item, wanted);
      }
    }
  }
}
