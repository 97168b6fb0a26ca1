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

const plain = (value: unknown): unknown => (isMarked(value) ? Number(digitsOf(value)) : value);

/** For lodash's comparisons, in which `1.0` must still equal `1`. */
export function numerically(a: unknown, b: unknown): boolean | undefined {
  return isMarked(a) || isMarked(b) ? plain(a) === plain(b) : undefined;
}

/** As in lodash, a property that is undefined differs from one that is absent. */
export function isEqual(a: Internal, b: Internal): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return numerically(a, b) ?? Object.is(a, b);
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (Array.isArray(a)) return a.length === b.length && a.every((item, at) => isEqual(item, b[at]));
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => key in b && isEqual(a[key], b[key]));
}

/** A copy in which each `_name` follows its `name`, or else comes last. */
export function orderedCloneDeep(value: Internal, keys?: string[]): Internal {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => orderedCloneDeep(item));
  let order = keys ?? Object.keys(value);
  if (order.some((key) => key[0] === "_")) {
    const all = order;
    order = [
      ...new Set([
        ...all.flatMap((key) => (key[0] === "_" ? [] : all.includes(`_${key}`) ? [key, `_${key}`] : key)),
        ...all,
      ]),
    ];
  }
  const copy: Internal = {};
  for (const key of order) copy[key] = orderedCloneDeep(value[key]);
  return copy;
}

/** lodash's, for one source that holds only JSON. */
export function merge(target: Internal, source: Internal): Internal {
  for (const key of Object.keys(source)) {
    const [old, value] = [target[key], source[key]];
    const bothObjects = old && value && typeof old === "object" && typeof value === "object";
    if (bothObjects && (Array.isArray(old) || !Array.isArray(value))) merge(old, value);
    else if (value !== undefined || !(key in target)) target[key] = cloneDeep(value);
  }
  return target;
}
