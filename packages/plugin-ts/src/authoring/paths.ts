import type { Known } from "./schema.ts";

type Child<Type, Name> = Type extends keyof Fcc.Elements
  ? Name extends keyof Fcc.Elements[Type]
    ? Fcc.Elements[Type][Name]
    : never
  : never;

type Step<Type, Name> = Name extends `${infer Choice}[x]:${infer Slice}`
  ? Slice extends `${Choice}${Capitalize<string>}`
    ? Child<Type, Slice>
    : Child<Type, `${Choice}[x]`>
  : Name extends `${infer Element}:${string}`
    ? Child<Type, Element>
    : Child<Type, Name>;

/** The types of the element at a path, such as `identifier:licence.system`; `never` when there is none. */
export type TypeAt<Type, Path> = [Type] extends [never]
  ? never
  : Type extends "Resource"
    ? // A nested resource has the elements of whichever type it is narrowed to.
      Path extends "."
      ? Type
      : TypeAt<keyof Fcc.Resources, Path>
    : Path extends "."
      ? Type
      : Path extends `${infer Head}.${infer Rest}`
        ? TypeAt<Step<Type, Head>, Rest>
        : Step<Type, Path>;

type Names<Type> = Type extends keyof Fcc.Elements ? keyof Fcc.Elements[Type] & string : never;
type Everywhere = "id" | "extension" | "modifierExtension";
type Branches<Type> = Exclude<Names<Type>, Everywhere | `${string}[x]`>;
type Complex<Type> = Type extends Uncapitalize<Type & string> ? never : Type;

type TwoDeep<Type> = Type extends unknown
  ? Names<Type> | { [Name in Branches<Type>]: `${Name}.${Names<Complex<Child<Type, Name>>>}` }[Branches<Type>]
  : never;

/** The paths that the editor offers. Deeper ones, and those through slices, are checked but not offered. */
export type Paths<Type> = Type extends unknown
  ? Names<Type> | { [Name in Branches<Type>]: `${Name}.${TwoDeep<Complex<Child<Type, Name>>>}` }[Branches<Type>]
  : never;

/** Allows each path of a list that the type has, and offers the paths that it has in place of any other. */
export type ExactPaths<List, Type> = {
  [Index in keyof List]: Known<Type> extends true ? Offered<List[Index], Type> : unknown;
};

type Offered<Path, Type> = string extends Path
  ? string
  : [TypeAt<Type, Path>] extends [never]
    ? Paths<Type>
    : Path | Paths<Type>;
