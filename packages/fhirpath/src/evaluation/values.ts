import { isNumber, isObject, type JsonObject } from "@fcc/fhir";
import { Node } from "../tree/node.ts";
import { Moment } from "../values/moment.ts";
import { compareQuantities } from "../values/ordering.ts";
import { regexOf } from "../values/regex.ts";
import { type Host, type Scope, Undecided, Unsupported } from "./scope.ts";

export type Item = Node | string | number | boolean | Moment;
export type Items = readonly Item[];

/** `self` is `$this`, from which a path without a left side starts. */
export type Evaluator = (self: Items, scope: Scope) => Items;

export const empty: Items = [];
const yes: Items = [true];
const no: Items = [false];

export const itemsOf = (given: Item | Items | undefined): Items =>
  given === undefined ? empty : Array.isArray(given) ? given : [given as Item];

export const boolean = (value: boolean | undefined): Items => (value === undefined ? empty : value ? yes : no);

const temporal = new Set(["date", "dateTime", "instant", "time"]);
const quantities = new Set(["Quantity", "Age", "Count", "Distance", "Duration"]);

/** A primitive node's value as FHIRPath's own type. Other items stay as they are. */
export function plain(item: Item): Item | undefined {
  if (!(item instanceof Node) || item.kind !== "primitive") return item;
  const { value, type } = item;
  if (typeof value === "string") {
    if (temporal.has(type)) return Moment.parse(value) ?? value;
    return type === "integer64" ? Number(value) : value;
  }
  return isNumber(value) ? Number(value) : (value as boolean | undefined);
}

/** The one value of a collection. */
export function single(items: Items): Item | undefined {
  if (items.length > 1) throw new Undecided("it gives several values where one is expected");
  return items[0] === undefined ? undefined : plain(items[0]);
}

export function textOf(item: Item | undefined): string | undefined {
  if (item instanceof Node) return item.text();
  return item instanceof Moment ? item.text : item === undefined ? undefined : String(item);
}

/** A collection as a condition: unknown when empty, and true when it holds anything but a false. */
export function truth(items: Items): boolean | undefined {
  const first = items[0];
  if (first === true || first === false) return items.length > 1 || first;
  if (first === undefined) return undefined;
  if (items.length > 1 || !(first instanceof Node) || first.type !== "boolean") return true;
  return first.value === undefined ? undefined : first.value === true;
}

export const isQuantity = (item: unknown): item is Node => item instanceof Node && quantities.has(item.type);

function jsonKey(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(jsonKey).join()}]`;
  if (!isObject(value)) return isNumber(value) ? String(Number(value)) : JSON.stringify(value);
  const names = Object.keys(value).sort();
  return `{${names.map((name) => `${name}:${jsonKey(value[name])}`).join()}}`;
}

/** Equal for equal items, so that sets take linear time. */
export function keyOf(item: Item): unknown {
  const value = plain(item);
  if (value === undefined) return item;
  if (value instanceof Node) return `\0${jsonKey(value.value)}`;
  return value instanceof Moment ? `\0@${value.text}` : value;
}

export function distinct(items: Items): Items {
  if (items.length < 2) return items;
  const seen = new Set<unknown>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

export function equal(left: Item, right: Item): boolean | undefined {
  if (left === right) return true;
  const [a, b] = [plain(left), plain(right)];
  if (typeof a !== "object" && typeof b !== "object") return a === undefined || b === undefined ? undefined : a === b;
  if (a instanceof Moment && b instanceof Moment) {
    const order = a.compare(b);
    return order === undefined ? undefined : order === 0;
  }
  if (a instanceof Moment || b instanceof Moment) return textOf(a) === textOf(b);
  if (!(a instanceof Node && b instanceof Node)) return false;
  if (isQuantity(a) && isQuantity(b) && compareQuantities(a.value as JsonObject, b.value as JsonObject) === 0)
    return true;
  return a.type === b.type && keyOf(a) === keyOf(b);
}

export function order(a: Item, b: Item): number | undefined {
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (typeof a === "string" && typeof b === "string") return a < b ? -1 : a > b ? 1 : 0;
  if (a instanceof Moment && b instanceof Moment) return a.compare(b);
  if (!isQuantity(a) || !isQuantity(b)) throw new Unsupported();
  const difference = compareQuantities(a.value as JsonObject, b.value as JsonObject);
  if (difference === undefined) throw new Undecided("its quantities cannot be compared");
  return difference;
}

/** A node's FHIR type, such as `date`, or one of FHIRPath's own, such as `Date`. */
export function typeOf(item: Item): string {
  if (item instanceof Node) return item.type;
  if (item instanceof Moment) return item.isTime ? "Time" : item.text.includes("T") ? "DateTime" : "Date";
  if (typeof item === "number") return Number.isInteger(item) ? "Integer" : "Decimal";
  return typeof item === "string" ? "String" : "Boolean";
}

/** `is`, or with `cast` the stricter test of `as` and `ofType`, by which a `code` is no `string`. */
export function hasType(item: Item, type: string, { types, release }: Host, cast: boolean): boolean {
  if (!(item instanceof Node)) return typeOf(item) === type.replace("System.", "");
  if (item.type === type) return true;
  if (item.kind !== "primitive") return types.isA(item.type, type);
  // R4's own invariants write `Boolean` for `boolean`.
  if (item.type.toLowerCase() === type.toLowerCase()) return !cast || release !== "r5";
  return !cast && types.isA(item.type, type);
}

/** The children of the items with a name. A choice also answers to its JSON name. */
export function members(items: Items, name: string): Items {
  const of = (item: Item): Items => {
    if (!(item instanceof Node)) return empty;
    for (const group of item.groups) {
      const first = group[0] as Node;
      if (first.name === name || first.property?.name === name) return group;
    }
    const own = name === "value" && item.kind === "primitive" ? plain(item) : undefined;
    return own === undefined ? empty : [own];
  };
  return items.length === 1 ? of(items[0] as Item) : items.length === 0 ? empty : items.flatMap(of);
}

export function regex(source: string, whole = false): RegExp {
  const pattern = regexOf(source, whole);
  if (!pattern) throw new Undecided("its regex is not one that JavaScript reads");
  return pattern;
}
