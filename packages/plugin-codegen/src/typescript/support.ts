// What the generated types and accessors share. It needs no library.

/** A list with a `Wanted` item. TypeScript can check that only for lists of up to three items. */
export type Including<Wanted, Item> =
  | [Wanted, ...Item[]]
  | [Item, Wanted, ...Item[]]
  | [Item, Item, Wanted, ...Item[]]
  | [Item, Item, Item, Item, ...Item[]];

/** An object that has at least one of these properties. */
export type Present<Key extends string> = Key extends unknown ? { [Name in Key]: NonNullable<unknown> } : never;

/** A member of a slice, in which the properties that the profile fixes may be left out. */
export type Draft<Member, Fixed extends string> = Member extends unknown
  ? Omit<Member, Fixed> & Partial<Pick<Member, Fixed & keyof Member>>
  : never;

/** An extension or slice that occurs at most once. */
export interface One<Holder, Member, Fixed extends string> {
  /** A member, with the properties that the profile fixes. */
  make(member: Draft<Member, Fixed>): Member;
  get(holder: Holder | undefined): Member | undefined;
  /** A copy of the holder with this member, or without one. */
  set<Given extends Holder>(holder: Given, member: Draft<Member, Fixed> | undefined): Given;
}

/** An extension or slice that may repeat. */
export interface Many<Holder, Member, Fixed extends string> {
  /** A member, with the properties that the profile fixes. */
  make(member: Draft<Member, Fixed>): Member;
  get(holder: Holder | undefined): Member[];
  /** A copy of the holder with these members in place of those that it had. */
  set<Given extends Holder>(holder: Given, members: Draft<Member, Fixed>[]): Given;
}

/** Some value at a path has one of the patterns or, without any, exists. */
interface Test {
  path: { name: string; url?: string }[];
  patterns?: unknown[] | undefined;
  not?: boolean;
}

interface Slice {
  /** The property that holds the list. */
  list: string;
  /** A member passes one test of each group. */
  match: Test[][];
  defaults: object;
}

function valuesOf(holder: unknown, name: string): unknown[] {
  const value = typeof holder === "object" && holder !== null ? (holder as Record<string, unknown>)[name] : undefined;
  return value === undefined ? [] : Array.isArray(value) ? value : [value];
}

function hasPattern(value: unknown, pattern: unknown): boolean {
  if (typeof pattern !== "object" || pattern === null) return value === pattern;
  return Object.keys(pattern).every((name) =>
    valuesOf(pattern, name).every((wanted) => valuesOf(value, name).some((item) => hasPattern(item, wanted))),
  );
}

function passes(value: unknown, { path, patterns }: Test): boolean {
  const step = path[0];
  if (!step) return !patterns || patterns.some((pattern) => hasPattern(value, pattern));
  return valuesOf(value, step.name).some(
    (item) => (!step.url || hasPattern(item, { url: step.url })) && passes(item, { path: path.slice(1), patterns }),
  );
}

export function many<Holder, Member, Fixed extends string = never>(slice: Slice): Many<Holder, Member, Fixed> {
  const belongs = (item: unknown): boolean =>
    slice.match.every((group) => group.some((test) => passes(item, test) === !test.not));
  const make = (member: Draft<Member, Fixed>): Member => ({ ...JSON.parse(JSON.stringify(slice.defaults)), ...member });
  return {
    make,
    get: (holder) => valuesOf(holder, slice.list).filter(belongs) as Member[],
    set(holder, members) {
      const before = valuesOf(holder, slice.list);
      const items = before.filter((item) => !belongs(item));
      const added = members.map(make);
      // Members keep their place, since a slicing may be ordered.
      items.splice(before.some(belongs) ? before.map(belongs).indexOf(true) : items.length, 0, ...added);
      const copy: Record<string, unknown> = { ...holder, [slice.list]: items };
      // FHIR has no empty lists.
      if (items.length === 0) delete copy[slice.list];
      return copy as typeof holder;
    },
  };
}

export function one<Holder, Member, Fixed extends string = never>(slice: Slice): One<Holder, Member, Fixed> {
  const all = many<Holder, Member, Fixed>(slice);
  return {
    make: all.make,
    get: (holder) => all.get(holder)[0],
    set: (holder, member) => all.set(holder, member === undefined ? [] : [member]),
  };
}
