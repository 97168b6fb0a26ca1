import { combine, not } from "../evaluation/operators.ts";
import { boolean, condition, type Evaluator, only, type Scope, single } from "../evaluation/scope.ts";
import { typeInfo } from "../evaluation/types.ts";
import { variable } from "../evaluation/variables.ts";
import { FhirPathError } from "../syntax/error.ts";
import { gather, Node } from "../tree/node.ts";
import { distinct, ItemSet } from "../values/equality.ts";
import { empty, type Item, type Items, itemsOf, plain } from "../values/item.ts";
import { order } from "../values/ordering.ts";
import {
  binary,
  type Definition,
  type Definitions,
  each,
  integerIn,
  nodes,
  simple,
  stringIn,
  wrongType,
} from "./definition.ts";

const mostRepeats = 100_000;

const holds = (body: Evaluator | undefined, scope: Scope) => (item: Item, index: number) =>
  condition(each(item, index, body, scope)) === true;

const select = (input: Items, body: Evaluator | undefined, scope: Scope): Items =>
  input.length === 0 ? empty : gather(input, (item, index) => each(item, index, body, scope));

const repeat = (keepsDuplicates: boolean): Definition => [
  1,
  1,
  (input, [body], _, scope) => {
    const [found, seen] = [[] as Item[], new ItemSet()];
    for (let next = input; next.length > 0; ) {
      next = select(next, body, scope).filter((item) => keepsDuplicates || seen.add(item));
      for (const item of next) found.push(item);
      // A tree ends, but a projection that makes new values or follows references need not.
      const mayGoOn = keepsDuplicates || next.some((item) => !(item instanceof Node));
      if (found.length > mostRepeats && mayGoOn) throw new FhirPathError(`It repeats more than ${mostRepeats} times.`);
    }
    return found;
  },
];

function iif(input: Items, [criterion, then, otherwise]: Evaluator[], _: Items, scope: Scope): Items {
  only(input);
  const result = (criterion as Evaluator)(input, scope);
  const value = scope.host.strict ? single(result) : undefined;
  if (value !== undefined && typeof value !== "boolean") wrongType(value, "a Boolean criterion");
  return (condition(result) ? then : otherwise)?.(input, scope) ?? empty;
}

function aggregate(input: Items, [body, start]: Evaluator[], self: Items, scope: Scope): Items {
  const outer = scope.total;
  scope.total = start?.(self, scope) ?? empty;
  for (const [index, item] of input.entries()) scope.total = each(item, index, body, scope);
  const { total } = scope;
  scope.total = outer;
  return total;
}

function defineVariable(input: Items, [name, value]: Evaluator[], _: Items, scope: Scope): Items {
  const text = stringIn((name as Evaluator)(input, scope)) ?? "";
  if (variable(text, scope)) throw new FhirPathError(`The variable %${text} is already defined.`);
  scope.defined = new Map(scope.defined).set(text, value?.(input, scope) ?? input);
  return input;
}

/** An item without a key comes first, in either direction, as in HL7's engine. */
function sort(input: Items, keys: Evaluator[], _: Items, scope: Scope): Items {
  const rows = input.map((item, index) => ({
    item,
    values: keys.length === 0 ? [plain(item)] : keys.map((key) => single(each(item, index, key, scope))),
  }));
  rows.sort((a, b) => {
    for (const [at, x] of a.values.entries()) {
      const y = b.values[at];
      const sign = "descending" in (keys[at] ?? {}) ? -1 : 1;
      const difference =
        x === undefined || y === undefined
          ? Number(y === undefined) - Number(x === undefined)
          : sign * (order(x, y) ?? 0);
      if (difference !== 0) return difference;
    }
    return 0;
  });
  return rows.map(({ item }) => item);
}

const booleans = (holds: (values: boolean[]) => boolean): Definition =>
  simple((input) => {
    const values = input.map((item) => plain(item) ?? false);
    return boolean(holds(values.map((value) => (typeof value === "boolean" ? value : wrongType(value, "a Boolean")))));
  });

function fold(input: Items, join: (a: Item, b: Item) => Item | undefined): Item | undefined {
  const [first, ...rest] = input.flatMap((item) => plain(item) ?? []);
  return rest.reduce<Item | undefined>((total, value) => (total === undefined ? total : join(total, value)), first);
}

const sum = (input: Items): Item | undefined => fold(input, (a, b) => combine("+", a, b));

const extreme = (sign: number): Definition =>
  simple((input) =>
    itemsOf(
      fold(input, (a, b) => {
        const difference = order(a, b);
        return difference === undefined ? undefined : difference * sign >= 0 ? a : b;
      }),
    ),
  );

const isWithin = (items: Items, others: Items): boolean => {
  const set = new ItemSet(others);
  return items.every((item) => set.has(item));
};

const filterBy = (wanted: boolean, input: Items, others: Items): Items => {
  const set = new ItemSet(others);
  return input.filter((item) => set.has(item) === wanted);
};

export const collectionFunctions: Definitions = {
  empty: simple((input) => boolean(input.length === 0)),
  exists: [0, 1, (input, [body], _, scope) => boolean(body ? input.some(holds(body, scope)) : input.length > 0)],
  count: simple((input) => [input.length]),
  not: simple((input) => boolean(not(condition(input)))),
  all: [0, 1, (input, [body], _, scope) => boolean(input.every(holds(body ?? ((self) => self), scope)))],
  allTrue: booleans((values) => !values.includes(false)),
  anyTrue: booleans((values) => values.includes(true)),
  allFalse: booleans((values) => !values.includes(true)),
  anyFalse: booleans((values) => values.includes(false)),
  subsetOf: binary((input, other) => boolean(isWithin(input, other))),
  supersetOf: binary((input, other) => boolean(isWithin(other, input))),
  distinct: simple(distinct),
  isDistinct: simple((input) => boolean(distinct(input).length === input.length)),

  where: [1, 1, (input, [body], _, scope) => (input.length === 0 ? empty : input.filter(holds(body, scope)))],
  select: [1, 1, (input, [body], _, scope) => select(input, body, scope)],
  repeat: repeat(false),
  repeatAll: repeat(true),
  sort: [0, Number.POSITIVE_INFINITY, sort],
  children: simple((input) => gather(nodes(input), (node) => gather(node.groups, (group) => group))),
  descendants: simple((input) => gather(nodes(input), (node) => node.descendants())),

  first: simple((input) => (input.length < 2 ? input : input.slice(0, 1))),
  last: simple((input) => input.slice(-1)),
  tail: simple((input) => input.slice(1)),
  single: simple((input) => itemsOf(only(input))),
  skip: binary((input, count) => input.slice(Math.max(0, integerIn(count) ?? input.length))),
  take: binary((input, count) => input.slice(0, Math.max(0, integerIn(count) ?? 0))),
  combine: binary((input, other) => [...input, ...other]),
  union: binary((input, other) => distinct([...input, ...other])),
  intersect: binary((input, other) => distinct(filterBy(true, input, other))),
  exclude: binary((input, other) => filterBy(false, input, other)),

  aggregate: [1, 2, aggregate],
  sum: simple((input) => itemsOf(sum(input))),
  min: extreme(-1),
  max: extreme(1),
  avg: simple((input) => itemsOf(sum(input)).flatMap((total) => combine("/", total, input.length) ?? [])),

  iif: [2, 3, iif],
  coalesce: [
    1,
    Number.POSITIVE_INFINITY,
    (input, args, _, scope) =>
      args
        .values()
        .map((arg) => arg(input, scope))
        .find(({ length }) => length > 0) ?? empty,
  ],
  defineVariable: [1, 2, defineVariable],
  type: simple((input, { host }) => input.map((item) => typeInfo(item, host))),
  trace: [
    1,
    2,
    (input, [name, body], self, scope) => {
      scope.host.trace?.(String(name?.(self, scope)[0] ?? ""), body ? select(input, body, scope) : input);
      return input;
    },
  ],
};
