import { numberOf } from "@fcc/fhir";

// Inside SUSHI, a decimal whose digits a number would lose (`19.00`) travels as a marked string: SUSHI would take an
// object for an element with children.
const mark = "\0#";
const marked = /^\0#-?\d+(\.\d+)?([eE][+-]?\d+)?$/;

export function isMarked(value: unknown): value is string {
  return typeof value === "string" && value.charCodeAt(0) === 0 && marked.test(value);
}

export const digitsOf = (value: string): string => value.slice(mark.length);

/** The marked form of a number as FSH or JSON writes it, unless a plain number keeps its digits. */
export function markDigits(written: string): string | undefined {
  const digits = written.replace(/^\+/, "").replace(/^(-?)0+(?=\d)/, "$1");
  return typeof numberOf(digits) === "number" ? undefined : mark + digits;
}

export function withoutMarks(message: string): string {
  return message.replace(/"\\u0000#([^"]*)"|\0#/g, "$1");
}

/** A copy of SUSHI's JSON as it would be after writing and reading it, with marked decimals made Decimals. */
export function toFhirJson(value: unknown): unknown {
  if (typeof value !== "object" || value === null) {
    if (typeof value === "number" && !Number.isFinite(value)) return null;
    return isMarked(value) ? numberOf(digitsOf(value)) : value;
  }
  if (Array.isArray(value)) return Array.from(value, (item) => toFhirJson(item) ?? null);
  const copy: Record<string, unknown> = {};
  for (const [key, item] of Object.entries(value)) if (item !== undefined) copy[key] = toFhirJson(item);
  return copy;
}
