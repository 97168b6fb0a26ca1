import { type Evaluator, type Scope, single } from "../evaluation/scope.ts";
import { FhirPathError } from "../syntax/error.ts";
import { Node } from "../tree/node.ts";
import { empty, type Item, type Items, itemsOf, typeOf } from "../values/item.ts";

/** `self` is `$this` at the call, against which plain arguments are evaluated. */
type Implementation = (input: Items, args: Evaluator[], self: Items, scope: Scope) => Items;
/** With the fewest and the most arguments that it takes. */
export type Definition = readonly [fewest: number, most: number, Implementation];
export type Definitions = Readonly<Record<string, Definition>>;
export type Result = Item | Items | undefined;

export const nodes = (items: Items): Node[] => items.filter((item) => item instanceof Node);

export function wrongType(value: Item, expected: string): never {
  throw new FhirPathError(`Expected ${expected}, but found a value of type ${typeOf(value)}.`);
}

export function integerIn(items: Items): number | undefined {
  const value = single(items);
  return value === undefined || typeof value === "number" ? value : wrongType(value, "an integer");
}

export function stringIn(items: Items): string | undefined {
  const value = single(items);
  return value === undefined || typeof value === "string" ? value : wrongType(value, "a string");
}

/** A function without arguments. */
export const simple = (apply: (input: Items, scope: Scope) => Items): Definition => [
  0,
  0,
  (input, _, __, scope) => apply(input, scope),
];

/** A function of two collections. */
export const binary = (apply: (input: Items, other: Items, scope: Scope) => Items): Definition => [
  1,
  1,
  (input, [other], self, scope) => apply(input, (other as Evaluator)(self, scope), scope),
];

/** A function of single values. Anything empty makes it empty. */
export const onValue = (fewest: number, most: number, apply: (value: Item, ...args: Item[]) => Result): Definition => [
  fewest,
  most,
  (input, args, self, scope) => {
    const value = single(input);
    if (value === undefined) return empty;
    const values = args.map((arg) => single(arg(self, scope)));
    return values.includes(undefined) ? empty : itemsOf(apply(value, ...(values as Item[])));
  },
];

/** Evaluates an argument with one item as `$this`. */
export function each(item: Item, index: number, body: Evaluator | undefined, scope: Scope): Items {
  const outer = scope.index;
  scope.index = index;
  const result = (body as Evaluator)([item], scope);
  scope.index = outer;
  return result;
}
