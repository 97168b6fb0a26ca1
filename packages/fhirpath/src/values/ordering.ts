import { isNumber, isObject } from "@fcc/fhir";
import { FhirPathError } from "../syntax/error.ts";
import { beside } from "./equality.ts";
import { type Item, typeOf } from "./item.ts";
import { Moment } from "./moment.ts";
import { asDecimal, compareNumbers, isNumeric } from "./numbers.ts";
import { Quantity } from "./quantity.ts";

/** Orders two of FHIRPath's own values. Undefined when their precisions or units leave it open. */
export function order(left: Item, right: Item): number | undefined {
  if (typeof left === "string" && typeof right === "string") return left < right ? -1 : left > right ? 1 : 0;
  const [a, b] = [beside(left, right), beside(right, left)];
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(a, b);
  if (a instanceof Quantity && b instanceof Quantity) return a.compare(b);
  if (a instanceof Moment && b instanceof Moment && (a.type === "Time") === (b.type === "Time")) return a.compare(b);
  throw new FhirPathError(`A value of type ${typeOf(left)} cannot be ordered beside one of type ${typeOf(right)}.`);
}

/** Orders two JSON values of FHIR's ordered types: numbers, dates, times and quantities. */
export function compareValues(left: unknown, right: unknown): number | undefined {
  if (isObject(left) || isObject(right)) {
    const [a, b] = [left, right].map((value) => (isObject(value) ? Quantity.from(value) : undefined));
    return a && b && a.compare(b);
  }
  if (typeof left === "string" && typeof right === "string") {
    const [a, b] = [Moment.parse(left), Moment.parse(right)];
    if (a && b) return a.compare(b);
  }
  // An integer64 is a string in JSON.
  const [a, b] = [left, right].map((value) =>
    isNumber(value) ? asDecimal(value) : /^[-+]?\d+$/.test(String(value)) ? BigInt(String(value)) : undefined,
  );
  return a === undefined || b === undefined ? undefined : compareNumbers(a, b);
}
