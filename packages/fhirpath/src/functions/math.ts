import { Decimal } from "@fcc/fhir";
import { boolean, single } from "../evaluation/scope.ts";
import { FhirPathError } from "../syntax/error.ts";
import { momentBoundary } from "../values/calendar.ts";
import { empty, type Item } from "../values/item.ts";
import { Moment } from "../values/moment.ts";
import {
  decimalOf,
  exact,
  integerOf,
  isNumeric,
  type Numeric,
  negated,
  numberBoundary,
  placesOf,
  rounded,
} from "../values/numbers.ts";
import { Quantity } from "../values/quantity.ts";
import { binary, type Definition, type Definitions, integerIn, onValue, wrongType } from "./definition.ts";

const numeric = (value: Item): Numeric => (isNumeric(value) ? value : wrongType(value, "a number"));
const placesIn = (argument: Item | undefined): number | undefined =>
  argument === undefined ? undefined : integerIn([argument]);

/** Applies to a number, or to a quantity's value. */
function keepingUnit(value: Item, apply: (amount: Numeric) => Numeric | undefined): Item | undefined {
  if (!(value instanceof Quantity)) return apply(numeric(value));
  const result = apply(value.value);
  return result === undefined ? undefined : value.with(result);
}

const whole = (method: "ceil" | "floor" | "trunc"): Definition =>
  onValue(0, 0, (value) =>
    keepingUnit(value, (amount) =>
      amount instanceof Decimal ? integerOf(exact(amount)[method]().toNumber()) : amount,
    ),
  );

const inexact = (method: "exp" | "ln" | "sqrt"): Definition =>
  onValue(0, 0, (value) => decimalOf(rounded(numeric(value))[method]()));

const boundary = (high: boolean): Definition =>
  onValue(0, 1, (value, precision) =>
    value instanceof Moment
      ? momentBoundary(value, high, placesIn(precision))
      : keepingUnit(value, (amount) => numberBoundary(amount, high, placesIn(precision))),
  );

function power(base: Item, exponent: Item): Item | undefined {
  const result = rounded(numeric(base)).pow(rounded(numeric(exponent)));
  const isInteger = typeof base === "number" && typeof exponent === "number" && result.isInteger();
  return (isInteger ? integerOf(result.toNumber()) : undefined) ?? decimalOf(result);
}

function round(value: Item, precision?: Item): Item | undefined {
  const places = placesIn(precision) ?? 0;
  if (places < 0) throw new FhirPathError("A number cannot be rounded to fewer than 0 places.");
  return keepingUnit(value, (amount) => decimalOf(exact(amount), places));
}

export const mathFunctions: Definitions = {
  abs: onValue(0, 0, (value) => keepingUnit(value, (amount) => (Number(amount) < 0 ? negated(amount) : amount))),
  ceiling: whole("ceil"),
  floor: whole("floor"),
  truncate: whole("trunc"),
  round: onValue(0, 1, round),
  exp: inexact("exp"),
  ln: inexact("ln"),
  sqrt: inexact("sqrt"),
  log: onValue(1, 1, (value, base) => decimalOf(rounded(numeric(value)).log(rounded(numeric(base))))),
  power: onValue(1, 1, power),
  lowBoundary: boundary(false),
  highBoundary: boundary(true),
  precision: onValue(0, 0, (value) =>
    value instanceof Moment ? value.precision : placesOf(value instanceof Quantity ? value.value : numeric(value)),
  ),
  comparable: binary((input, other) => {
    const [a, b] = [single(input), single(other)];
    return a instanceof Quantity && b instanceof Quantity ? boolean(a.compare(b) !== undefined) : empty;
  }),
};
