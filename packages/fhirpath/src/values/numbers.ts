import { Decimal } from "@fcc/fhir";
import type { Decimal as Exact } from "decimal.js";

/** An Integer, a Long or a Decimal. A Decimal is its digits, so `1.50` stays `1.50`. */
export type Numeric = number | bigint | Decimal;

export const isNumeric = (value: unknown): value is Numeric =>
  typeof value === "number" || typeof value === "bigint" || value instanceof Decimal;

/** A result with more digits than this, before or after the point, has overflowed. */
const maxDigits = 1000;
/** The significant digits of a result that has no exact form. FHIRPath's Decimal asks for at least 28. */
const roundedDigits = 34;

let library: { exact: typeof Exact; rounded: typeof Exact } | undefined;

function loaded(): NonNullable<typeof library> {
  if (!library) {
    const { Decimal: base }: typeof import("decimal.js") = require("decimal.js");
    library = { exact: base.clone({ precision: 4 * maxDigits }), rounded: base.clone({ precision: roundedDigits }) };
  }
  return library;
}

/** For sums, products and remainders, which lose no digit. */
export const exact = (value: Numeric | string): Exact => new (loaded().exact)(String(value));
/** For quotients, roots, powers and logarithms. */
export const rounded = (value: Numeric): Exact => new (loaded().rounded)(String(value));

/** With this many places, or as many as it needs. Undefined when it is no number or has overflowed. */
export function decimalOf(value: Exact, places = value.decimalPlaces()): Decimal | undefined {
  const fits = value.isFinite() && Math.abs(value.e) <= maxDigits && places <= maxDigits;
  return fits ? new Decimal(value.toFixed(places).replace(/^-(?=[0.]+$)/, "")) : undefined;
}

export const asDecimal = (value: Numeric): Decimal => (value instanceof Decimal ? value : new Decimal(String(value)));

/** An Integer has 32 bits and a Long 64. What overflows has no value (FHIRPath, "Math"). */
export const integerOf = (value: number): number | undefined => ((value | 0) === value ? value | 0 : undefined);
export const longOf = (value: bigint): bigint | undefined => (BigInt.asIntN(64, value) === value ? value : undefined);

/** The digits after the point, trailing zeros included. */
export function placesOf(value: Numeric): number {
  const [, fraction = "", exponent = "0"] = /^[^.eE]*(?:\.(\d*))?(?:[eE](.+))?$/.exec(String(value)) ?? [];
  return Math.max(0, fraction.length - Number(exponent));
}

/** Binary floats keep the order and equality of numbers of up to 15 digits, so those need no library. */
const fitsFloat = (value: Numeric): boolean => typeof value === "number" || /^[-\d.]{1,15}$/.test(String(value));

export function compareNumbers(a: Numeric, b: Numeric): number {
  return fitsFloat(a) && fitsFloat(b) ? Number(a) - Number(b) : exact(a).comparedTo(exact(b));
}

/** Equal for equal numbers of any type. */
export function numberKey(value: Numeric): number | string {
  if (fitsFloat(value)) return Number(value);
  const precise = exact(value);
  return precise.equals(Number(value)) ? Number(value) : `\0${precise}`;
}

/** Equal to the precision of the less precise, not counting trailing zeros (FHIRPath, "~ (Equivalent)"). */
export function areEquivalentNumbers(left: Numeric, right: Numeric): boolean {
  const [a, b] = [exact(left), exact(right)];
  const places = Math.min(a.decimalPlaces(), b.decimalPlaces(), maxDigits);
  return a.toDecimalPlaces(places).equals(b.toDecimalPlaces(places));
}

export type Arithmetic = "+" | "-" | "*" | "/" | "div" | "mod";

function onIntegers(operator: Arithmetic, a: bigint, b: bigint): bigint | undefined {
  if (operator === "+") return a + b;
  if (operator === "-") return a - b;
  if (operator === "*") return a * b;
  return b === 0n ? undefined : operator === "div" ? a / b : a % b;
}

/** Undefined for a division by zero or an overflow. */
export function calculate(operator: Arithmetic, a: Numeric, b: Numeric): Numeric | undefined {
  if (operator === "/") return decimalOf(rounded(a).dividedBy(rounded(b)));
  if (!(a instanceof Decimal || b instanceof Decimal)) {
    const result = onIntegers(operator, BigInt(a), BigInt(b));
    if (result === undefined) return undefined;
    return typeof a === "number" && typeof b === "number" ? integerOf(Number(result)) : longOf(result);
  }
  const [x, y, places] = [exact(a), exact(b), Math.max(placesOf(a), placesOf(b))];
  if (Math.max(Math.abs(x.e), Math.abs(y.e)) > maxDigits) return undefined;
  if (operator === "*") return decimalOf(x.times(y), placesOf(a) + placesOf(b));
  if (operator === "div") return decimalOf(x.dividedToIntegerBy(y));
  return decimalOf(operator === "+" ? x.plus(y) : operator === "-" ? x.minus(y) : x.modulo(y), places);
}

export function negated(value: Numeric): Numeric {
  if (typeof value === "number") return 0 - value;
  if (typeof value === "bigint") return -value;
  return new Decimal(value.text.startsWith("-") ? value.text.slice(1) : `-${value.text}`);
}

/** The least or greatest number that would be written like this one, to so many places. */
export function numberBoundary(value: Numeric, high: boolean, places = 8): Decimal | undefined {
  if (places < 0 || places > 28 || placesOf(value) > maxDigits) return undefined;
  const bound = exact(value).plus(`${high ? "" : "-"}5e-${placesOf(value) + 1}`);
  // As in HL7's Utilities.highBoundaryForDecimal: the side away from zero is rounded, and the other is cut off.
  const { ROUND_HALF_UP, ROUND_DOWN } = loaded().exact;
  return decimalOf(bound.toDecimalPlaces(places, bound.isPositive() === high ? ROUND_HALF_UP : ROUND_DOWN), places);
}
