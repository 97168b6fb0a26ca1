import { Decimal } from "@fcc/fhir";
import { digitsOf, isMarked, markDigits } from "./digits.ts";
import type { Internal } from "./modules.ts";

/** In place of lodash's, which also looks for cycles, symbols and a dozen kinds of object that SUSHI never has. */
export function cloneDeep<Value>(value: Value): Value {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) {
    const items = value.slice();
    for (let at = 0; at < items.length; at++) if (typeof items[at] === "object") items[at] = cloneDeep(items[at]);
    return items as Value;
  }
  const prototype = Object.getPrototypeOf(value);
  let copy: Internal;
  if (prototype === Object.prototype) copy = { ...value };
  else if (value instanceof Decimal) return (markDigits(value.text) ?? Number(value)) as Value;
  else if (value instanceof RegExp) return value;
  else copy = Object.assign(Object.create(prototype), value);
  for (const key of Object.keys(copy)) {
    const item = copy[key];
    if (typeof item === "object" && item !== null) copy[key] = cloneDeep(item);
  }
  return copy;
}

/** lodash's comparisons, for which `1.0` must still equal `1`. */
export function withDecimals(lodash: Internal): Internal {
  const plain = (value: unknown): unknown => (isMarked(value) ? Number(digitsOf(value)) : value);
  const numerically = (a: unknown, b: unknown): boolean | undefined =>
    isMarked(a) || isMarked(b) ? plain(a) === plain(b) : undefined;
  return {
    isEqual: (a: unknown, b: unknown) => a === b || lodash.isEqualWith(a, b, numerically),
    isMatch: (a: unknown, b: unknown) => lodash.isMatchWith(a, b, numerically),
  };
}
