import type { Context, SourceLocation } from "@fcc/core";

/**
 * `breaking`: data that was valid may no longer be, or something that implementers relied on is gone.
 * `unjudged`: content changed whose meaning fcc does not know, such as a Library's logic.
 */
export type Effect = "breaking" | "loosening" | "addition" | "unjudged" | "prose";

export interface Change extends Partial<SourceLocation> {
  /** `Type/id`. */
  resource: string;
  /** In a StructureDefinition, the element's id. */
  path: string;
  kind: string;
  breaking: boolean;
  effect: Effect;
  message: string;
  /** The codes that came or went. */
  codes?: string[];
  /** The resources that have this change only because they build on this one. */
  inheritedBy?: string[];
  /** The reason that the config gives for accepting it. */
  accepted?: string;
  /** `file` and `line` are those of the earlier sources, as the present ones have nothing left of it. */
  inEarlier?: boolean;
}

/** An example of the earlier release that was valid, and is not now. */
export interface FailingExample {
  example: string;
  errors: { path?: string; message: string }[];
}

export interface Comparison {
  from: { id: string; version: string };
  to: { id: string; version: string };
  /** The part of the version that should rise. */
  bump: "major" | "minor" | "patch" | "none";
  changes: Change[];
  examples: FailingExample[];
}

/** A change inside one resource, before it is traced to its cause and its source. */
export interface Finding extends Pick<Change, "path" | "kind" | "effect" | "message" | "codes"> {
  /** What the element now says. Findings with one rule may be one change, inherited. */
  rule?: string;
  /** Where its source is: a JSON path in the new resource or, for an element, one of its properties. */
  at?: string;
}

export interface Sides {
  old: Context;
  now: Context;
}
