import type { JsonObject } from "@fcc/fhir";
import { Node } from "../tree/node.ts";
import { Moment } from "../values/moment.ts";
import { compareQuantities } from "../values/ordering.ts";
import { conformsTo, htmlChecks, memberOf, resolve } from "./fhir-functions.ts";
import { type Scope, Undecided, Unsupported } from "./scope.ts";
import {
  boolean,
  distinct,
  type Evaluator,
  empty,
  type Item,
  type Items,
  isQuantity,
  keyOf,
  plain,
  regex,
  single,
  textOf,
  truth,
} from "./values.ts";

/** `self` is `$this` at the call, against which plain arguments are evaluated. */
type Implementation = (input: Items, args: Evaluator[], self: Items, scope: Scope) => Items;
type Definition = readonly [fewest: number, most: number, Implementation];

const nodes = (items: Items): Node[] => items.filter((item) => item instanceof Node);

function each(item: Item, index: number, body: Evaluator | undefined, scope: Scope): Items {
  const outer = scope.index;
  scope.index = index;
  const result = (body as Evaluator)([item], scope);
  scope.index = outer;
  return result;
}

const holds = (body: Evaluator | undefined, scope: Scope) => (item: Item, index: number) =>
  truth(each(item, index, body, scope)) === true;

const simple = (apply: (input: Items, scope: Scope) => Items): Definition => [
  0,
  0,
  (input, _, __, scope) => apply(input, scope),
];

const binary = (apply: (input: Items, other: Items, scope: Scope) => Items): Definition => [
  1,
  1,
  (input, [other], self, scope) => apply(input, (other as Evaluator)(self, scope), scope),
];

const within = (items: Items): ((item: Item) => boolean) => {
  const keys = new Set(items.map(keyOf));
  return (item) => keys.has(keyOf(item));
};

/** A function of one string, with string or number arguments. Anything empty makes it empty. */
const onText = (
  fewest: number,
  most: number,
  apply: (text: string, ...args: string[]) => Item | Items | undefined,
): Definition => [
  fewest,
  most,
  (input, args, self, scope) => {
    if (input.length > 1) single(input);
    if (input[0] instanceof Node && input[0].kind !== "primitive") throw new Unsupported();
    const text = textOf(input[0]);
    if (text === undefined) return empty;
    const values = args.map((arg) => textOf(single(arg(self, scope))));
    if (values.includes(undefined)) return empty;
    const result = apply(text, ...(values as string[]));
    return result === undefined ? empty : Array.isArray(result) ? result : [result as Item];
  },
];

function repeat(input: Items, [body]: Evaluator[], _: Items, scope: Scope): Items {
  const found = new Set<Item>();
  for (let next = input; next.length > 0; ) {
    next = next
      .flatMap((item, index) => each(item, index, body, scope))
      .filter((item) => found.size < found.add(item).size);
    // Only a projection that makes new values can go on for ever.
    if (found.size > 10_000 && !(next[0] instanceof Node) && next.length > 0) throw new Undecided("it does not end");
  }
  return [...found];
}

const boundary = (high: boolean): Definition =>
  simple((input) => {
    const value = single(input);
    if (value === undefined) return empty;
    if (value instanceof Moment) return [value.boundary(high)];
    const digits = isQuantity(value) ? value.text("value") : textOf(input[0]);
    if (digits === undefined) return empty;
    if (!/^-?\d+(\.\d+)?$/.test(digits)) throw new Unsupported();
    const bound = Number(digits) + (high ? 0.5 : -0.5) * 10 ** -(digits.split(".")[1]?.length ?? 0);
    if (!isQuantity(value)) return [bound];
    return [
      new Node(value.parent, value.name, value.property, -1, value.type, "complex", {
        ...(value.value as JsonObject),
        value: bound,
      }),
    ];
  });

const bools = (input: Items): unknown[] => input.map(plain);

export const functions: Record<string, Definition> = {
  empty: simple((input) => boolean(input.length === 0)),
  exists: [0, 1, (input, [body], _, scope) => boolean(body ? input.some(holds(body, scope)) : input.length > 0)],
  count: simple((input) => [input.length]),
  not: simple((input) => (input.length === 0 || truth(input) === undefined ? empty : boolean(!truth(input)))),
  all: [1, 1, (input, [body], _, scope) => boolean(input.every(holds(body, scope)))],
  where: [1, 1, (input, [body], _, scope) => (input.length === 0 ? empty : input.filter(holds(body, scope)))],
  select: [1, 1, (input, [body], _, scope) => input.flatMap((item, index) => each(item, index, body, scope))],
  repeat: [1, 1, repeat],
  iif: [
    2,
    3,
    (input, [condition, then, otherwise], _, scope) =>
      (truth((condition as Evaluator)(input, scope)) ? then : otherwise)?.(input, scope) ?? empty,
  ],
  trace: [1, 2, (input) => input],
  allTrue: simple((input) => boolean(bools(input).every((value) => value === true))),
  anyTrue: simple((input) => boolean(bools(input).includes(true))),
  allFalse: simple((input) => boolean(bools(input).every((value) => value === false))),
  anyFalse: simple((input) => boolean(bools(input).includes(false))),

  first: simple((input) => input.slice(0, 1)),
  last: simple((input) => input.slice(-1)),
  tail: simple((input) => input.slice(1)),
  single: simple((input) => (single(input) === undefined ? empty : input)),
  skip: binary((input, count) => input.slice(Math.max(0, Number(single(count))))),
  take: binary((input, count) => input.slice(0, Math.max(0, Number(single(count))))),
  distinct: simple(distinct),
  isDistinct: simple((input) => boolean(distinct(input).length === input.length)),
  combine: binary((input, other) => [...input, ...other]),
  union: binary((input, other) => distinct([...input, ...other])),
  intersect: binary((input, other) => distinct(input.filter(within(other)))),
  exclude: binary((input, other) => {
    const excluded = within(other);
    return input.filter((item) => !excluded(item));
  }),
  subsetOf: binary((input, other) => boolean(input.every(within(other)))),
  supersetOf: binary((input, other) => boolean(other.every(within(input)))),

  children: simple((input) => nodes(input).flatMap((node) => node.groups.flat())),
  descendants: simple((input) => nodes(input).flatMap((node) => node.descendants())),
  extension: binary((input, url) => nodes(input).flatMap((node) => node.extensions(textOf(single(url)) ?? ""))),
  hasExtension: binary((input, url) =>
    boolean(nodes(input).some((node) => node.extensions(textOf(single(url)) ?? "").length > 0)),
  ),
  hasValue: simple((input) => boolean(input.length === 1 && textOf(input[0]) !== undefined)),

  length: onText(0, 0, (text) => text.length),
  startsWith: onText(1, 1, (text, start) => text.startsWith(start)),
  endsWith: onText(1, 1, (text, end) => text.endsWith(end)),
  contains: onText(1, 1, (text, part) => text.includes(part)),
  indexOf: onText(1, 1, (text, part) => text.indexOf(part)),
  substring: onText(1, 2, (text, start, length) => {
    const from = Number(start);
    return from < 0 || from >= text.length
      ? undefined
      : text.slice(from, length ? from + Math.max(0, Number(length)) : undefined);
  }),
  upper: onText(0, 0, (text) => text.toUpperCase()),
  lower: onText(0, 0, (text) => text.toLowerCase()),
  trim: onText(0, 0, (text) => text.trim()),
  split: onText(1, 1, (text, separator) => text.split(separator)),
  toChars: onText(0, 0, (text) => [...text]),
  replace: onText(2, 2, (text, part, other) => text.replaceAll(part, () => other)),
  matches: onText(1, 1, (text, source) => regex(source).test(text)),
  matchesFull: onText(1, 1, (text, source) => regex(source, true).test(text)),
  replaceMatches: onText(2, 2, (text, source, other) =>
    text.replace(new RegExp(regex(source), `${regex(source).flags}g`), other),
  ),
  toString: onText(0, 0, (text) => text),
  toInteger: onText(0, 0, (text) => (/^[-+]?\d+$/.test(text) ? Number(text) : { true: 1, false: 0 }[text as "true"])),
  toDecimal: onText(0, 0, (text) =>
    /^[-+]?\d+(\.\d+)?$/.test(text) ? Number(text) : { true: 1, false: 0 }[text as "true"],
  ),

  lowBoundary: boundary(false),
  highBoundary: boundary(true),
  comparable: binary((input, other) => {
    const [a, b] = [single(input), single(other)];
    if (!isQuantity(a) || !isQuantity(b)) return empty;
    return boolean(compareQuantities(a.value as JsonObject, b.value as JsonObject) !== undefined);
  }),

  resolve: simple(resolve),
  htmlChecks: simple((input) => boolean(input.every(htmlChecks))),
  memberOf: binary((input, url, scope) =>
    input
      .map((item) => memberOf(item, textOf(single(url)) ?? "", scope))
      .reduce<Items>((all, member) => boolean(member && truth(all) !== false), empty),
  ),
  conformsTo: binary((input, url, scope) =>
    input.length === 0 ? empty : boolean(input.every((item) => conformsTo(item, textOf(single(url)) ?? "", scope))),
  ),
};
