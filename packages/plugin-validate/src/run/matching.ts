import { isNumber, isObject, type JsonObject, listOf, show } from "@fcc/fhir";

/** Where a value departs from a fixed value or pattern. */
export interface Difference {
  /** From the value down: empty, or such as `.coding[0].code`. */
  path: string;
  text: string;
}

/** With `exact`, the value may have nothing more than what is wanted, as for `fixed[x]`. */
export function meets(value: unknown, wanted: unknown, exact: boolean): boolean {
  if (value === undefined) return false;
  if (typeof wanted === "string") return wanted === value;
  if (Array.isArray(wanted)) {
    const values = listOf(value);
    if (exact && values.length !== wanted.length) return false;
    const byPosition = isByPosition(values, wanted, exact);
    return wanted.every((item, at) => (byPosition ? meets(values[at], item, exact) : hasItem(values, item)));
  }
  // The digits of a decimal are its precision, so 1.0 is not 1.00.
  if (isNumber(wanted) && isNumber(value)) return `${wanted}` === `${value}`;
  if (!isObject(wanted) || !isObject(value)) return wanted === value;
  for (const key in wanted) if (wanted[key] !== undefined && !meets(value[key], wanted[key], exact)) return false;
  return !exact || extraKey(value, wanted) === undefined;
}

const isByPosition = (values: readonly unknown[], wanted: unknown[], exact: boolean): boolean =>
  exact || (values.length === 1 && wanted.length === 1);

const hasItem = (values: readonly unknown[], item: unknown): boolean =>
  item === null || values.some((value) => meets(value, item, false));

const extraKey = (value: JsonObject, wanted: JsonObject): string | undefined =>
  Object.keys(value).find((key) => key !== "id" && wanted[key] === undefined);

/** Why `meets` says no, if it does. */
export function differenceOf(value: unknown, wanted: unknown, exact: boolean, path = ""): Difference | undefined {
  if (meets(value, wanted, exact)) return undefined;
  if (value === undefined) return { path, text: `is missing, but must be ${show(wanted)}` };
  if (Array.isArray(wanted)) return listDifference(listOf(value), wanted, exact, path);
  if (!isObject(wanted) || !isObject(value)) return { path, text: `is ${show(value)}, but must be ${show(wanted)}` };
  for (const key in wanted) {
    if (wanted[key] === undefined) continue;
    const difference = differenceOf(value[key], wanted[key], exact, `${path}.${key.replace(/^_/, "")}`);
    if (difference) return difference;
  }
  return { path: `${path}.${extraKey(value, wanted)?.replace(/^_/, "")}`, text: "is not part of the fixed value" };
}

function listDifference(
  values: readonly unknown[],
  wanted: unknown[],
  exact: boolean,
  path: string,
): Difference | undefined {
  if (exact && values.length !== wanted.length) {
    return { path, text: `has ${values.length} items, but must be ${show(wanted)}` };
  }
  for (const [at, item] of wanted.entries()) {
    if (isByPosition(values, wanted, exact)) {
      const difference = differenceOf(values[at], item, exact, `${path}[${at}]`);
      if (difference) return difference;
    } else if (!hasItem(values, item)) {
      return { path, text: `has no item that matches ${show(item, 200)}` };
    }
  }
  return undefined;
}
