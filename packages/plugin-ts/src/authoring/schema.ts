import type { Definition, Profile } from "./definition.ts";

declare global {
  /** Filled in by `.fcc/types`, from the definitions of the guide's targets. Until then, anything is accepted. */
  namespace Fcc {
    /** Each FHIR type and backbone element (`Patient.contact`) to its JSON. */
    interface Values {}
    /** Each of those to its elements' names, and each name to the element's types. */
    interface Elements {}
    /** Each resource type to itself. */
    interface Resources {}
    /** The names, ids and URLs of the dependencies' types and profiles, to the type that each describes. */
    interface Structures {}
    /** The same for the guide's own, in any language. */
    interface OwnStructures {}
    interface Flags {}

    /** `undefined` and `false` are left out of a list. */
    type List<Item> = readonly (Item | undefined | false | null)[];
    type Imported<Type extends string = string> = Definition<Type>;
    type Decimal = number | { readonly text: string };
    type Nested = Definition | { resourceType: keyof Resources; [property: string]: unknown };
  }
}

type Generated<Then, Otherwise> = [keyof Fcc.Values] extends [never] ? Otherwise : Then;

/** A type's name, an imported profile, or the name, id or URL of a profile in FSH, JSON or a dependency. */
export type Structure =
  Profile | Generated<keyof Fcc.Structures | keyof Fcc.OwnStructures | `${string}${":" | "|"}${string}`, string>;
export type ResourceType = Generated<keyof Fcc.Resources, string>;

/** The FHIR type that a structure describes; `never` when it is not known. */
export type TypeOf<Of> =
  Of extends Profile<infer Type>
    ? Type
    : Of extends keyof Fcc.OwnStructures
      ? Fcc.OwnStructures[Of] & string
      : Of extends keyof Fcc.Structures
        ? Fcc.Structures[Of] & string
        : never;

export type Known<Type> = [Type] extends [never] ? false : [Type] extends [keyof Fcc.Values] ? true : false;

/** The JSON of a FHIR type, in which an imported resource may stand for its URL or a reference. */
export type Value<Type> = Known<Type> extends true ? Fcc.Values[Type & keyof Fcc.Values] : unknown;

export interface FhirVersion {
  /** Such as `4.0.1`. */
  readonly version: string;
  readonly release: "r4" | "r4b" | "r5";
  /** Only the parts given are compared: 4.0.1 is equal to `"4.0"` and to `"4"`. */
  eq(version: Version): boolean;
  gt(version: Version): boolean;
  gte(version: Version): boolean;
  lt(version: Version): boolean;
  lte(version: Version): boolean;
}

type Version = `${number}` | `${number}.${number}.${number}`;

/** What a body that is a function receives: the target, and each FHIR type by its name. */
export type Scope = {
  fhir: FhirVersion;
  flags: Generated<Fcc.Flags, Record<string, boolean | string | number | undefined>>;
} & Generated<
  { [Type in keyof Fcc.Elements & keyof Fcc.Structures]: Type },
  // biome-ignore lint/suspicious/noExplicitAny: no type has its name until the definitions have been read.
  Record<Capitalize<string>, any>
>;

/**
 * An object, or a function of the target. A function that returns nothing leaves the resource out of that target.
 * `Given` is inferred as an object's keys. With a plain union, tsc would blame the whole function for one property.
 */
export type Body<Content, Given extends PropertyKey> =
  ((scope: Scope) => Content | undefined) | ([Given] extends [never] ? never : Content & { [Key in Given]?: unknown });

// TypeScript looks for excess properties neither in what a callback returns nor in a spread. So each helper infers
// the type of what was written, and constrains it to `Exact`: a `Mistake` at each wrong place, else `unknown`.

export interface Mistake<Message extends string> {
  mistake: Message;
}

type Fields<Shape> = Shape extends Definition | string | number | boolean | readonly unknown[] ? never : Shape;
type Keys<Shape> = Shape extends object ? keyof Shape : never;
type Field<Shape, Key> = Shape extends object ? (Key extends keyof Shape ? Shape[Key] : never) : never;
type Item<Shape> = Shape extends readonly (infer Each)[] ? Each : never;

export type Exact<Written, Shape> = unknown extends Shape
  ? unknown
  : Written extends Definition | { readonly text: string; valueOf(): number }
    ? unknown
    : Written extends readonly unknown[]
      ? { [Index in keyof Written]: Exact<Written[Index], Item<Shape>> }
      : Written extends { resourceType: infer Type extends keyof Fcc.Resources }
        ? ExactObject<Written, Value<Type>> & Value<Type>
        : Written extends object
          ? ExactObject<Written, Fields<Shape>>
          : unknown;

export type ExactObject<Written, Shape> = {
  [Key in keyof Written]: unknown extends Shape
    ? unknown
    : Key extends Keys<Shape>
      ? Written extends { system: Definition<"CodeSystem", infer Code extends string> }
        ? Coded<Key, Written[Key], Field<Shape, Key>, Code>
        : Exact<Written[Key], Field<Shape, Key>>
      : Mistake<`there is no element "${Key & string}" here`>;
};

/** Beside an imported code system, a `code`, or each `concept.code`, must be one of its codes. */
type Coded<Key, Written, Shape, Code> = Key extends "code"
  ? string extends Written
    ? unknown
    : Code
  : Key extends "concept"
    ? { [Index in keyof Written]: { [Name in keyof Written[Index]]: CodedConcept<Name, Written[Index], Shape, Code> } }
    : Exact<Written, Shape>;

type CodedConcept<Name extends keyof Concept, Concept, Shape, Code> =
  Name extends Keys<Item<Shape>>
    ? Coded<Name, Concept[Name], Field<Item<Shape>, Name>, Code>
    : Mistake<`there is no element "${Name & string}" here`>;
