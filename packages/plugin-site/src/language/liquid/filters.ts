import { isObject } from "@fcc/fhir";
import { defaultOperators, type FilterImplOptions, type Liquid, type Operators, toValue } from "liquidjs";
import { kramdown } from "../kramdown/index.ts";
import { condition } from "./lax.ts";

type Filter = Extract<FilterImplOptions, (...args: never[]) => unknown>;

const overValues = ["where_exp", "find", "find_exp", "group_by", "group_by_exp"];
const dates = ["date", "date_to_string", "date_to_long_string", "date_to_xmlschema", "date_to_rfc822"];

/** Jekyll's filters take a hash as the list of its values. */
function valuesOf(input: unknown): unknown[] {
  return Array.isArray(input) ? input : isObject(input) ? Object.values(input) : [];
}

function propertyOf(item: unknown, path: unknown): unknown {
  if (typeof path === "string" && !path.includes(".")) return isObject(item) ? item[path] : undefined;
  let value = item;
  for (const step of String(path).split(".")) value = isObject(value) ? value[step] : undefined;
  return value;
}

/** Jekyll compares as text, and looks into lists. */
function where(input: unknown, property: unknown, wanted: unknown): unknown {
  if (!Array.isArray(input) && !isObject(input)) return input;
  const target = toValue(wanted);
  return valuesOf(input).filter((item) => {
    const value = propertyOf(item, property);
    if (target == null) return value == null;
    if (Array.isArray(value)) return value.some((member) => String(member) === String(target));
    return (value != null || target === "") && String(value ?? "") === String(target);
  });
}

/** By a property, Jekyll puts nil first, and orders text that is all digits as numbers. */
function sort(input: unknown, property?: unknown, nils = "first"): unknown {
  const items = isObject(input) ? Object.entries(input) : input;
  if (!Array.isArray(items)) return items;
  const keyOf = (item: unknown): unknown => {
    const key = property == null ? (Array.isArray(item) ? item[0] : item) : propertyOf(item, property);
    return property != null && typeof key === "string" && /^\s*-?(\d+\.?\d*|\.\d+)\s*$/.test(key) ? Number(key) : key;
  };
  return items.toSorted((...pair) => {
    const [a, b] = pair.map(keyOf);
    if (a == null || b == null) return (Number(b == null) - Number(a == null)) * (nils === "first" ? 1 : -1);
    const [left, right] = (typeof a === typeof b ? [a, b] : [String(a), String(b)]) as [string, string];
    return Number(left > right) - Number(left < right);
  });
}

/** A value as Ruby's `inspect` has it. */
function inspect(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inspect).join(", ")}]`;
  if (!isObject(value)) return value == null ? "nil" : JSON.stringify(value);
  return `{${Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${inspect(key)}=>${inspect(member)}`)
    .join(", ")}}`;
}

/** What `{{ }}` prints. */
export function printed(given: unknown): string {
  const value = toValue(given);
  if (Array.isArray(value)) return value.map(printed).join("");
  return isObject(value) ? inspect(value) : String(value ?? "");
}

function ordering(holds: (left: number, right: number) => boolean): (left: unknown, right: unknown) => boolean {
  return (...given) => {
    const [left, right] = given.map(toValue);
    return typeof left === typeof right && typeof left !== "object" && holds(left as number, right as number);
  };
}

/** Ruby's: nil is neither less nor more than anything, and a hash contains its keys. */
export const operators: Operators = {
  ...defaultOperators,
  "<": ordering((left, right) => left < right),
  ">": ordering((left, right) => left > right),
  "<=": ordering((left, right) => left <= right),
  ">=": ordering((left, right) => left >= right),
  contains(whole: unknown, given: unknown) {
    const part = toValue(given);
    if (part == null || part === false) return false;
    if (typeof whole === "string") return whole.includes(String(part));
    return Array.isArray(whole)
      ? whole.some((item) => Bun.deepEquals(item, part))
      : isObject(whole) && Object.hasOwn(whole, part);
  },
};

/** A filter that takes text is given a list as Ruby's `to_s` has it. */
const textOf = (input: unknown): string => (Array.isArray(input) ? inspect(input) : printed(input));
const escapeText = (text: string): string => Bun.escapeHTML(text).replaceAll("&#x27;", "&#39;");

/** Where liquidjs and Ruby differ. */
const filters: Record<string, Filter> = {
  where,
  sort,
  first: (input) => (isObject(input) ? Object.entries(input)[0] : Array.isArray(input) ? input[0] : undefined),
  last: (input) => (Array.isArray(input) ? input.at(-1) : undefined),
  size: (input) =>
    isObject(input)
      ? Object.keys(input).length
      : typeof input === "string"
        ? [...input].length
        : valuesOf(input).length,
  escape: (input) => (input == null ? input : escapeText(textOf(input))),
  inspect: (input) => escapeText(inspect(toValue(input))).replaceAll("&#39;", "'"),
  split(input, separator) {
    const parts =
      separator === " "
        ? textOf(input)
            .trimStart()
            .split(/[ \t\n\r]+/)
        : textOf(input).split(printed(separator));
    return parts.slice(0, parts.findLastIndex(Boolean) + 1);
  },
  divided_by(input, divisor) {
    const quotient = (Number.parseFloat(input) || 0) / (Number.parseFloat(divisor) || 0);
    if (!Number.isFinite(quotient)) throw new Error("it divides by 0.");
    if (!`${input}${divisor}`.includes(".")) return Math.floor(quotient);
    return Number.isInteger(quotient) ? quotient.toFixed(1) : quotient;
  },
  /** The same on every day. */
  sample: (input, count) => (count ? valuesOf(input).slice(0, count) : valuesOf(input)[0]),
  markdownify: (input) => kramdown(printed(input)).markup,
  /** What a condition becomes when Ruby would fail at it. */
  refuse(_, cause) {
    throw new Error(cause);
  },
};

/** Makes liquidjs's filters act as Jekyll's do, and as they did on any other day: `now` is the guide's date. */
export function useJekyllFilters(liquid: Liquid, now: () => string | undefined): void {
  const adapt = (name: string, change: (input: unknown, ...args: unknown[]) => unknown[]): void => {
    const original = liquid.filters[name] as Filter;
    liquid.registerFilter(name, function (input, ...args) {
      return original.apply(this, change(input, ...args) as [unknown]);
    });
  };
  for (const name of overValues) adapt(name, (input, ...args) => [valuesOf(input), ...args]);
  for (const name of ["where_exp", "find_exp"])
    adapt(name, (input, item, test) => [input, item, condition(String(test))]);
  for (const name of dates)
    adapt(name, (input, ...args) => [input === "now" || input === "today" ? now() : input, ...args]);
  for (const name of [
    "append",
    "prepend",
    "remove",
    "remove_first",
    "replace",
    "replace_first",
    "strip",
    "downcase",
    "upcase",
  ])
    adapt(name, (...args) => args.map(textOf));
  for (const [name, filter] of Object.entries(filters)) liquid.registerFilter(name, filter);
}
