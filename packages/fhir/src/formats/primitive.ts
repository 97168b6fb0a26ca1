import { type Decimal, numberOf } from "../decimal.ts";

const integers = new Set(["integer", "positiveInt", "unsignedInt"]);

export const jsonNumber = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** The JSON value of a primitive that is written as text. A malformed one stays text, for the validator to report. */
export function primitiveOf(text: string, type: string): string | boolean | number | Decimal {
  if (type === "boolean") return text === "true" || (text === "false" ? false : text);
  if (type !== "decimal" && !integers.has(type)) return text;
  // XML may give an integer a plus sign, which JSON has no way to write.
  const digits = type !== "decimal" && /^\+[1-9]/.test(text) ? text.slice(1) : text;
  return jsonNumber.test(digits) ? numberOf(digits) : text;
}
