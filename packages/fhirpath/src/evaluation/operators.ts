import { Unsupported } from "./scope.ts";
import {
  boolean,
  distinct,
  type Evaluator,
  empty,
  equal,
  type Item,
  type Items,
  order,
  single,
  textOf,
  truth,
} from "./values.ts";

type Operator = (left: Evaluator, right: Evaluator) => Evaluator;

const eager =
  (apply: (left: Items, right: Items) => Items): Operator =>
  (left, right) =>
  (self, scope) =>
    apply(left(self, scope), right(self, scope));

/** Three-valued logic. When the left side is `decisive` the result is `settled`, and the right side is not evaluated. */
const logic =
  (decisive: boolean, settled: boolean): Operator =>
  (left, right) =>
  (self, scope) => {
    const a = truth(left(self, scope));
    if (a === decisive) return boolean(settled);
    const b = truth(right(self, scope));
    return boolean(b === settled || a !== undefined ? b : undefined);
  };

function equals(left: Items, right: Items): boolean | undefined {
  if (left.length === 0 || right.length === 0) return undefined;
  if (left.length !== right.length) return false;
  for (let at = 0; at < left.length; at++) {
    const same = equal(left[at] as Item, right[at] as Item);
    if (!same) return same;
  }
  return true;
}

const not = (value: boolean | undefined): boolean | undefined => (value === undefined ? undefined : !value);

const singles = (apply: (a: Item, b: Item) => Items): Operator =>
  eager((left, right) => {
    const [a, b] = [single(left), single(right)];
    return a === undefined || b === undefined ? empty : apply(a, b);
  });

const comparison = (holds: (difference: number) => boolean): Operator =>
  singles((a, b) => {
    const difference = order(a, b);
    return difference === undefined ? empty : boolean(holds(difference));
  });

const arithmetic = (apply: (a: number, b: number) => number, joinsText = false): Operator =>
  singles((a, b) => {
    if (joinsText && typeof a === "string" && typeof b === "string") return [a + b];
    if (typeof a !== "number" || typeof b !== "number") throw new Unsupported();
    const result = apply(a, b);
    // FHIRPath's numbers are decimal: 0.1 + 0.2 is 0.3.
    return Number.isFinite(result) ? [Number(result.toPrecision(15))] : empty;
  });

// Several items on the left are an error in FHIRPath, but R4's tim-9 has them, and HL7's validator asks for all.
const among = (items: Items, collection: Items): Items =>
  items.length === 0 ? empty : boolean(items.every((item) => collection.some((other) => equal(item, other))));

export const operators: Record<string, Operator> = {
  and: logic(false, false),
  or: logic(true, true),
  implies: logic(false, true),
  xor: eager((left, right) => {
    const [a, b] = [truth(left), truth(right)];
    return a === undefined || b === undefined ? empty : boolean(a !== b);
  }),
  "=": eager((left, right) => boolean(equals(left, right))),
  "!=": eager((left, right) => boolean(not(equals(left, right)))),
  "<": comparison((difference) => difference < 0),
  "<=": comparison((difference) => difference <= 0),
  ">": comparison((difference) => difference > 0),
  ">=": comparison((difference) => difference >= 0),
  in: eager(among),
  contains: eager((left, right) => among(right, left)),
  "|": eager((left, right) => distinct([...left, ...right])),
  "&": eager((left, right) => [(textOf(single(left)) ?? "") + (textOf(single(right)) ?? "")]),
  "+": arithmetic((a, b) => a + b, true),
  "-": arithmetic((a, b) => a - b),
  "*": arithmetic((a, b) => a * b),
  "/": arithmetic((a, b) => a / b),
  div: arithmetic((a, b) => Math.trunc(a / b)),
  mod: arithmetic((a, b) => a % b),
  "[]": eager((left, right) => {
    const item = left[Number(single(right))];
    return item === undefined ? empty : [item];
  }),
};
