import { Decimal, isNumber, type JsonObject } from "@fcc/fhir";
import { gather, Node } from "../tree/node.ts";
import { Moment, type MomentType } from "./moment.ts";
import { asDecimal } from "./numbers.ts";
import { Quantity } from "./quantity.ts";

/** What `type()` gives. */
export class TypeInfo {
  constructor(
    readonly namespace: string,
    readonly name: string,
    readonly baseType: string,
  ) {}

  toString(): string {
    return `${this.namespace}.${this.name}`;
  }
}

/** An element, or a value of FHIRPath's own. An Integer is a number, and a Long a bigint. `String(item)` is its text. */
export type Item = Node | string | boolean | number | bigint | Decimal | Moment | Quantity | TypeInfo;
export type Items = readonly Item[];

export const empty: Items = [];

export const itemsOf = (given: Item | Items | undefined): Items =>
  given === undefined ? empty : Array.isArray(given) ? given : [given as Item];

const momentTypes = new Map<string, MomentType>([
  ["date", "Date"],
  ["dateTime", "DateTime"],
  ["instant", "DateTime"],
  ["time", "Time"],
]);
const quantityTypes = new Set(["Quantity", "Age", "Count", "Distance", "Duration"]);

/**
 * An element's value as FHIRPath's own type (FHIRPath in FHIR, "Using FHIR types in expressions"). Other items stay
 * as they are. Undefined for a primitive or Quantity without a value, and for a malformed date.
 */
export function plain(item: Item): Item | undefined {
  if (!(item instanceof Node)) return item;
  const { value, type } = item;
  if (item.kind !== "primitive") return quantityTypes.has(type) ? Quantity.from(value as JsonObject) : item;
  if (typeof value === "string") {
    const momentType = momentTypes.get(type);
    if (momentType) return Moment.parse(value, momentType);
    return type === "integer64" && /^[-+]?\d+$/.test(value) ? BigInt(value) : value;
  }
  if (isNumber(value)) return type !== "decimal" && Number.isInteger(value) ? value : asDecimal(value);
  return value as boolean | undefined;
}

/** A primitive's or a quantity's value as text. Other elements have none. */
export function textOf(item: Item | undefined): string | undefined {
  if (!(item instanceof Node)) return item?.toString();
  return quantityTypes.has(item.type) ? plain(item)?.toString() : item.text();
}

const primitiveTypes: Record<string, string> = {
  string: "String",
  boolean: "Boolean",
  number: "Integer",
  bigint: "Long",
};

/** An element's FHIR type, such as `date`, or one of FHIRPath's own, such as `Date`. */
export function typeOf(item: Item): string {
  if (typeof item !== "object") return primitiveTypes[typeof item] as string;
  if (item instanceof Node || item instanceof Moment) return item.type;
  return item instanceof Decimal ? "Decimal" : item instanceof Quantity ? "Quantity" : "TypeInfo";
}

/** A result as a verdict: unknown when empty, and true when it holds anything but one false. */
export function truth(items: Items): boolean | undefined {
  const first = items[0];
  if (first === true || first === false) return items.length > 1 || first;
  if (first === undefined) return undefined;
  if (items.length > 1 || !(first instanceof Node) || first.type !== "boolean") return true;
  return first.value === undefined ? undefined : first.value === true;
}

function member(item: Item, name: string): Items {
  if (item instanceof Node) {
    for (const group of item.groups) {
      const first = group[0] as Node;
      if (first.name === name || first.property?.name === name) return group;
    }
    return name === "value" && item.kind === "primitive" ? itemsOf(plain(item)) : empty;
  }
  if (item instanceof TypeInfo) return Object.hasOwn(item, name) ? [item[name as "name"]] : empty;
  if (!(item instanceof Quantity)) return empty;
  return name === "value" ? [item.value] : name === "unit" || name === "code" ? [item.unit] : empty;
}

/** The children of the items with a name. In HL7's validator, a choice also answers to its name in JSON. */
export function members(items: Items, name: string): Items {
  if (items.length === 1) return member(items[0] as Item, name);
  return items.length === 0 ? empty : gather(items, (item) => member(item, name));
}
