import type { FhirRelease, TypeModel } from "@fcc/fhir";
import type { Node } from "../tree/node.ts";
import type { Item, Items } from "./values.ts";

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
  /** The target of a reference or canonical URL that is not in the same tree. `resolve()` passes over a miss. */
  resolve?(address: string): Node | undefined;
  memberOf?(code: Code, valueSet: string): boolean | undefined;
  conformsTo?(node: Node, profile: string): boolean | undefined;
  /** A dateTime, for `now()`, `today()` and `timeOfDay()`. */
  now?(): string | undefined;
  trace?(name: string, items: Items): void;
}

export interface Options {
  /** By name, without the `%`. `context`, `resource` and `rootResource` otherwise follow from the input. */
  variables?: Readonly<Record<string, Item | Items | undefined>>;
  /** Called when `resolve()` does not find something. */
  onUnresolved?(): void;
}

/** What one evaluation shares. */
export interface Scope extends Options {
  host: Host;
  /** The input of the whole expression. */
  context: Items;
  /** `$index`. */
  index: number;
}

/** The answer depends on something that is not known here. The message is a clause: "it needs the profile …". */
export class Undecided extends Error {}

/** The expression, or this use of it, is left to the `fhirpath` package. */
export class Unsupported extends Error {}
