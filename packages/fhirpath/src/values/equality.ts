import { isNumber, isObject } from "@fcc/fhir";
import { Node } from "../tree/node.ts";
import { type Item, type Items, plain } from "./item.ts";
import { Moment } from "./moment.ts";
import { areEquivalentNumbers, asDecimal, compareNumbers, isNumeric, numberKey } from "./numbers.ts";
import { Quantity } from "./quantity.ts";

function jsonKey(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(jsonKey).join()}]`;
  if (!isObject(value)) return isNumber(value) ? String(numberKey(asDecimal(value))) : JSON.stringify(value);
  const names = Object.keys(value).filter((name) => value[name] !== undefined);
  return `{${names.sort().map((name) => `${name}:${jsonKey(value[name])}`)}}`;
}

/** Equal for equal values but quantities, so that sets take linear time. */
function keyOf(value: Item): unknown {
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (isNumeric(value)) return numberKey(value);
  if (value instanceof Node) return value.value === undefined ? value : `\0${jsonKey(value.value)}`;
  if (!(value instanceof Moment)) return `\0${value}`;
  return `\0@${value.type === "Time"} ${!value.zone} ${value.universal} ${Number(`0.${value.fraction}`)}`;
}

/** A set by FHIRPath's `=`. */
export class ItemSet {
  readonly #keys = new Set<unknown>();
  readonly #quantities: Quantity[] = [];

  constructor(items: Items = []) {
    for (const item of items) this.add(item);
  }

  has(item: Item): boolean {
    const value = plain(item) ?? item;
    if (!(value instanceof Quantity)) return this.#keys.has(keyOf(value));
    return this.#quantities.some((other) => other.compare(value) === 0);
  }

  /** Whether the item was new. */
  add(item: Item): boolean {
    const value = plain(item) ?? item;
    if (value instanceof Quantity) return !this.has(value) && this.#quantities.push(value) > 0;
    return this.#keys.size < this.#keys.add(keyOf(value)).size;
  }
}

export function distinct(items: Items): Items {
  if (items.length < 2) return items;
  const seen = new ItemSet();
  return items.filter((item) => seen.add(item));
}

/** A number beside a quantity is a quantity of unit 1 (FHIRPath, "Conversion"). */
export const beside = (value: Item, other: Item): Item =>
  other instanceof Quantity && isNumeric(value) ? Quantity.of(value, "1") : value;

export function equal(left: Item, right: Item): boolean | undefined {
  if (left === right) return true;
  const [x, y] = [plain(left), plain(right)];
  if (typeof x === "string" && typeof y === "string") return x === y;
  // HL7's FHIRPathEngine.doEquals: an element that has only extensions differs from every value.
  if (x === undefined || y === undefined) return x === y && String(left) === String(right);
  const [a, b] = [beside(x, y), beside(y, x)];
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(a, b) === 0;
  if (a instanceof Moment && b instanceof Moment) return a.equals(b);
  if (a instanceof Quantity && b instanceof Quantity) return a.equals(b);
  if (a instanceof Node || b instanceof Node)
    return a instanceof Node && b instanceof Node && a.type === b.type && keyOf(a) === keyOf(b);
  // The same method compares primitives of different types as text, and guides rely on it: `active = 'true'`.
  return String(a) === String(b);
}

const normalised = (value: Item): string => String(value).trim().replace(/\s+/g, " ").toLowerCase();

function equivalentElements(a: Node, b: Node): boolean {
  // FHIRPath in FHIR, "Changes to operators": codings go by system and code, and ids do not count.
  if (a.type === "CodeableConcept" || a.type === "Coding") {
    const codes = (node: Node): string[] =>
      node.codes().map((coding) => `${coding.text("system")}|${normalised(coding.text("code") ?? "")}`);
    const [own, theirs] = [codes(a), /^Cod(ing|eableConcept)$/.test(b.type) ? codes(b) : []];
    if (own.length > 0 && theirs.length > 0) return own.some((code) => theirs.includes(code));
  }
  const names = new Set([...a.groups, ...b.groups].map(([first]) => (first as Node).name));
  return a.type === b.type && [...names].every((name) => name === "id" || areEquivalent(a.all(name), b.all(name)));
}

function equivalent(left: Item, right: Item): boolean {
  const [x, y] = [plain(left) ?? left, plain(right) ?? right];
  const [a, b] = [beside(x, y), beside(y, x)];
  if (isNumeric(a) && isNumeric(b)) return areEquivalentNumbers(a, b);
  if (a instanceof Moment && b instanceof Moment) return a.equals(b) === true;
  if (a instanceof Quantity && b instanceof Quantity) return a.isEquivalent(b);
  if (a instanceof Node || b instanceof Node) return a instanceof Node && b instanceof Node && equivalentElements(a, b);
  return normalised(a) === normalised(b);
}

/** `~`, for which order does not matter. */
export function areEquivalent(left: Items, right: Items): boolean {
  const unmatched = [...right];
  const take = (item: Item): boolean => {
    const at = unmatched.findIndex((other) => equivalent(item, other));
    return at >= 0 && unmatched.splice(at, 1).length > 0;
  };
  return left.length === right.length && left.every(take);
}
