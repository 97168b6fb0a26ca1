import { FhirPathError } from "../syntax/error.ts";
import { Node } from "../tree/node.ts";
import { addDuration, durations } from "../values/calendar.ts";
import { areEquivalent, beside, distinct, equal } from "../values/equality.ts";
import { empty, type Item, type Items, itemsOf, typeOf } from "../values/item.ts";
import { Moment } from "../values/moment.ts";
import { type Arithmetic, calculate, isNumeric, negated } from "../values/numbers.ts";
import { order } from "../values/ordering.ts";
import { calculateQuantities, Quantity } from "../values/quantity.ts";
import { boolean, condition, type Evaluator, only, type Scope, single } from "./scope.ts";

type Operator = (left: Evaluator, right: Evaluator) => Evaluator;

const eager =
  (apply: (left: Items, right: Items, scope: Scope) => Items): Operator =>
  (left, right) =>
  (self, scope) =>
    apply(left(self, scope), right(self, scope), scope);

/** Three-valued logic. When the left side is `decisive` the result is `settled`, and the right side is not evaluated. */
const logic =
  (decisive: boolean, settled: boolean): Operator =>
  (left, right) =>
  (self, scope) => {
    const a = condition(left(self, scope));
    if (a === decisive) return boolean(settled);
    const b = condition(right(self, scope));
    return boolean(b === settled || a !== undefined ? b : undefined);
  };

function equals(left: Items, right: Items): boolean | undefined {
  if (left.length === 0 || right.length === 0) return undefined;
  if (left.length !== right.length) return false;
  let result: true | undefined = true;
  for (let at = 0; at < left.length; at++) {
    const same = equal(left[at] as Item, right[at] as Item);
    if (same === false) return false;
    result &&= same;
  }
  return result;
}

export const not = (value: boolean | undefined): boolean | undefined => (value === undefined ? undefined : !value);

const comparison = (holds: (difference: number) => boolean): Operator =>
  eager((left, right, { host }) => {
    // HL7's FHIRPathEngine.opLessThan gives nothing for several values, or for complex ones.
    if (!host.strict && (left.length > 1 || right.length > 1)) return empty;
    const [a, b] = [single(left), single(right)];
    if (!host.strict && (a instanceof Node || b instanceof Node)) return empty;
    const difference = a === undefined || b === undefined ? undefined : order(a, b);
    if (difference !== undefined) return boolean(holds(difference));
    if (a instanceof Quantity && b !== undefined) host.doubt?.("its quantities cannot be compared");
    return empty;
  });

function shift(moment: Moment, by: Quantity, sign: number): Moment | undefined {
  const { duration } = by;
  if (!duration || (moment.type === "Time" && durations[duration] >= durations.day)) {
    const hint = by.unit === "a" || by.unit === "mo" ? ` Write ${by.unit === "a" ? "years" : "months"}.` : "";
    throw new FhirPathError(`A ${moment.type} cannot be moved by ${by}.${hint}`);
  }
  return addDuration(moment, sign * Number(by.value), duration);
}

/** `a + b` and the like, on FHIRPath's own values. */
export function combine(operator: Arithmetic, left: Item, right: Item): Item | undefined {
  const [a, b] = [beside(left, right), beside(right, left)];
  if (isNumeric(a) && isNumeric(b)) return calculate(operator, a, b);
  if (operator === "+" && typeof a === "string" && typeof b === "string") return a + b;
  if (b instanceof Quantity && operator !== "div" && operator !== "mod") {
    if (a instanceof Quantity) return calculateQuantities(operator, a, b);
    if (a instanceof Moment && (operator === "+" || operator === "-")) return shift(a, b, operator === "+" ? 1 : -1);
  }
  throw new FhirPathError(`"${operator}" is not defined for ${typeOf(left)} and ${typeOf(right)}.`);
}

const arithmetic = (operator: Arithmetic): Operator =>
  eager((left, right) => {
    if (left.length === 0 || right.length === 0) return empty;
    const [a, b] = [single(left), single(right)];
    return a === undefined || b === undefined ? empty : itemsOf(combine(operator, a, b));
  });

export function signed(sign: string, items: Items): Items {
  const value = single(items);
  if (value === undefined) return empty;
  if (value instanceof Quantity) return [sign === "+" ? value : value.with(negated(value.value))];
  if (!isNumeric(value)) throw new FhirPathError(`"${sign}" is not defined for ${typeOf(value)}.`);
  return [sign === "+" ? value : negated(value)];
}

// Several items on the left are an error in FHIRPath, but R4's tim-9 has them, and means all.
function among(items: Items, collection: Items, { host }: Scope): Items {
  if (host.strict) only(items);
  return items.length === 0 ? empty : boolean(items.every((item) => collection.some((other) => equal(item, other))));
}

function textOperand(items: Items): string {
  const value = single(items) ?? "";
  if (typeof value !== "string") throw new FhirPathError(`"&" joins strings, not ${typeOf(value)}. Use toString().`);
  return value;
}

export const operators: Record<string, Operator> = {
  and: logic(false, false),
  or: logic(true, true),
  implies: logic(false, true),
  xor: eager((left, right) => {
    const [a, b] = [condition(left), condition(right)];
    return a === undefined || b === undefined ? empty : boolean(a !== b);
  }),
  "=": eager((left, right) => boolean(equals(left, right))),
  "!=": eager((left, right) => boolean(not(equals(left, right)))),
  "~": eager((left, right) => boolean(areEquivalent(left, right))),
  "!~": eager((left, right) => boolean(!areEquivalent(left, right))),
  "<": comparison((difference) => difference < 0),
  "<=": comparison((difference) => difference <= 0),
  ">": comparison((difference) => difference > 0),
  ">=": comparison((difference) => difference >= 0),
  in: eager(among),
  contains: eager((left, right, scope) => among(right, left, scope)),
  "|": eager((left, right) => distinct([...left, ...right])),
  "&": eager((left, right) => [textOperand(left) + textOperand(right)]),
  "+": arithmetic("+"),
  "-": arithmetic("-"),
  "*": arithmetic("*"),
  "/": arithmetic("/"),
  div: arithmetic("div"),
  mod: arithmetic("mod"),
};
