import type { Definition } from "./definition.ts";
import type { Paths, TypeAt } from "./paths.ts";
import type { Exact, Known, Mistake, Structure, Value } from "./schema.ts";

export interface Invariant {
  key: string;
  /** Default: `error`. */
  severity?: "error" | "warning";
  human: string;
  /** FHIRPath. */
  expression: string;
  requirements?: string;
}

export interface Binding {
  strength: "required" | "extensible" | "preferred" | "example";
  /** An imported value set, or the URL, name or id of any other. */
  valueSet: Definition<"ValueSet"> | string;
  description?: string;
  extension?: Fcc.List<Value<"Extension">>;
  additional?: Fcc.List<Value<"ElementDefinition.binding.additional">>;
}

export interface Discriminator {
  type: "value" | "exists" | "pattern" | "type" | "profile" | "position";
  path: string;
}

export interface Slicing {
  discriminator?: readonly Discriminator[];
  /** Default: `open`. */
  rules?: "open" | "closed" | "openAtEnd";
  ordered?: boolean;
  description?: string;
}

export interface TypeRule {
  code: string;
  profile?: readonly Structure[];
  targetProfile?: readonly Structure[];
  aggregation?: readonly ("contained" | "referenced" | "bundled")[];
  versioning?: "either" | "independent" | "specific";
  extension?: Fcc.List<Value<"Extension">>;
}

export type Types = Structure | TypeRule | Fcc.List<Structure | TypeRule>;

interface Shorthand {
  min?: number;
  max?: number | "*" | `${number}`;
  mustSupport?: boolean;
  short?: string;
  definition?: string;
  /** The types that remain allowed: names, profiles, or `reference(...)`. */
  type?: Types;
  binding?: Binding;
  /** The exact value, of the element's one type. */
  fixed?: unknown;
  /** What the value must hold at the least. */
  pattern?: unknown;
  invariants?: Fcc.List<Invariant>;
  slicing?: Slicing;
  /** New slices of this element, by name. */
  slices?: { [name: string]: Rule | undefined };
  /** Rules for the elements inside this one, by relative path. */
  diff?: { [path: string]: Rule | undefined };
}

type Plain = Omit<Value<"ElementDefinition">, keyof Shorthand | "id" | "path" | "sliceName" | "base">;

/** What a profile says about one element. Any other property of an ElementDefinition may be given as it is. */
export type Rule = object &
  Shorthand &
  (Known<"ElementDefinition"> extends true ? Plain : { [property: string]: unknown });

/** What an extension, or a part of one, holds. */
export interface Content {
  /** The type or types of its value, or a rule for `value[x]`. */
  value?: Types | Rule;
  /** The parts of a complex extension, by name. */
  extensions?: { [name: string]: (Rule & Content) | undefined };
}

/** A logical model's elements, by name. */
export interface NewElements {
  [name: string]: (Rule & { elements?: NewElements }) | undefined;
}

export type Diff<Type> =
  Known<Type> extends true
    ? { [Path in Paths<Type> | "."]?: Rule } & { [path: string]: Rule | undefined }
    : { [path: string]: Rule | undefined };

export type ExactDiff<Written, Type> = {
  [Path in keyof Written]: string extends Path
    ? unknown
    : Known<Type> extends false
      ? ExactRule<Written[Path], never>
      : [TypeAt<Type, Path>] extends [never]
        ? Mistake<`${Type & string} has no element "${Path & string}"`>
        : ExactRule<Written[Path], TypeAt<Type, Path>>;
};

export type ExactRule<Written, Type> = {
  [Key in keyof Written]: Key extends "fixed" | "pattern"
    ? ExactValue<Written[Key], Value<Type>>
    : Key extends "diff"
      ? ExactDiff<Written[Key], Type>
      : Key extends "slices"
        ? ExactSlices<Written[Key], Type>
        : Key extends keyof Rule
          ? keyof Rule extends keyof Written
            ? unknown
            : Exact<Written[Key], Rule[Key]>
          : Mistake<`a rule has no property "${Key & string}"`>;
};

type ExactValue<Written, Shape> = unknown extends Written
  ? unknown
  : Written extends Shape | undefined
    ? Exact<Written, Shape>
    : Shape;

type ExactSlices<Written, Type> = { [Name in keyof Written]: ExactRule<Written[Name], Type> };
