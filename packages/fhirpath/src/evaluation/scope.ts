import type { FhirRelease, TypeModel } from "@fcc/fhir";
import { FhirPathError } from "../syntax/error.ts";
import type { Node } from "../tree/node.ts";
import { empty, type Item, type Items, plain, truth } from "../values/item.ts";

/** The code of a `code`, Coding or Quantity. */
export interface Code {
  system?: string;
  version?: string;
  code: string;
}

/** What an expression may ask of its surroundings. Without an answer, it throws `Undecided`. */
export interface Host {
  readonly types: TypeModel;
  readonly release: FhirRelease;
  /** Makes an error of all that the specification does, also where HL7's validator gives some result. */
  readonly strict?: boolean;
  /** The target of a reference or canonical URL that is not in the same tree. `resolve()` passes over a miss. */
  resolve?(address: string): Node | undefined;
  memberOf?(code: Code, valueSet: string): boolean | undefined;
  /** Whether a code is another of its system, or an ancestor of it. */
  subsumes?(ancestor: Code, code: Code): boolean | undefined;
  conformsTo?(node: Node, profile: string): boolean | undefined;
  inSlice?(node: Node, profile: string, sliceName: string): boolean | undefined;
  /** A dateTime, for `now()`, `today()` and `timeOfDay()`. */
  now?(): string | undefined;
  trace?(name: string, items: Items): void;
  /** Told why a part gave no result, where that is for lack of knowledge: "its quantities cannot be compared". */
  doubt?(clause: string): void;
}

export interface Options {
  /** By name, without the `%`. `context`, `resource` and `rootResource` otherwise follow from the input. */
  variables?: Readonly<Record<string, Item | Items | undefined>>;
}

/** What one evaluation shares. */
export interface Scope extends Options {
  host: Host;
  /** The input of the whole expression. */
  context: Items;
  /** `$index`. */
  index: number;
  /** `$total`. */
  total: Items;
  /** What `defineVariable()` has named so far. */
  defined: ReadonlyMap<string, Items> | undefined;
  /** The host's answer, so that the time stands still. */
  now: string | undefined;
}

/** `self` is `$this`, from which a path without a left side starts. */
export type Evaluator = (self: Items, scope: Scope) => Items;

/** The answer depends on something that is not known here. The message is a clause: "it needs the profile …". */
export class Undecided extends Error {}

const yes: Items = [true];
const no: Items = [false];

export const boolean = (value: boolean | undefined): Items => (value === undefined ? empty : value ? yes : no);

/** The one item of a collection (FHIRPath, "Singleton Evaluation of Collections"). */
export function only(items: Items): Item | undefined {
  if (items.length > 1) throw new FhirPathError(`There are ${items.length} values where at most one is expected.`);
  return items[0];
}

/** The one item of a collection, as FHIRPath's own type. */
export function single(items: Items): Item | undefined {
  const item = only(items);
  return item === undefined ? undefined : plain(item);
}

/** An operand of a Boolean operator, or a criterion. */
export function condition(items: Items): boolean | undefined {
  if (items === yes || items === no) return items === yes;
  return only(items) === undefined ? undefined : truth(items);
}
