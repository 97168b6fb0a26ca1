import { isNumber, isObject, show } from "@fcc/fhir";

/** Where a value departs from a fixed value or pattern. */
export interface Difference {
  /** From the value down: empty, or such as `.coding[0].code`. */
  path: string;
  text: string;
}

/** With `exact`, the value may have nothing more than what is wanted, as for `fixed[x]`. */
export function differenceOf(value: unknown, wanted: unknown, exact: boolean, path = ""): Difference | undefined {
  if (value === undefined) return { path, text: `is missing, but must be ${show(wanted)}` };
  if (Array.isArray(wanted)) return listDifference(Array.isArray(value) ? value : [value], wanted, exact, path);
  if (!isObject(wanted) || !isObject(value)) {
    // The digits of a decimal are its precision, so 1.0 is not 1.00.
    const same = isNumber(wanted) && isNumber(value) ? `${wanted}` === `${value}` : wanted === value;
    return same ? undefined : { path, text: `is ${show(value)}, but must be ${show(wanted)}` };
  }
  for (const key in wanted) {
    if (wanted[key] === undefined) continue;
    const difference = differenceOf(value[key], wanted[key], exact, `${path}.${key.replace(/^_/, "")}`);
    if (difference) return difference;
  }
  const extra = exact && Object.keys(value).find((key) => key !== "id" && wanted[key] === undefined);
  return extra ? { path: `${path}.${extra.replace(/^_/, "")}`, text: "is not part of the fixed value" } : undefined;
}

function listDifference(values: unknown[], wanted: unknown[], exact: boolean, path: string): Difference | undefined {
  if (exact && values.length !== wanted.length) {
    return { path, text: `has ${values.length} items, but must be ${show(wanted)}` };
  }
  for (const [at, item] of wanted.entries()) {
    if (exact || (values.length === 1 && wanted.length === 1)) {
      const difference = differenceOf(values[at], item, exact, `${path}[${at}]`);
      if (difference) return difference;
    } else if (item !== null && values.every((value) => differenceOf(value, item, false))) {
      return { path, text: `has no item that matches ${show(item, 200)}` };
    }
  }
  return undefined;
}
