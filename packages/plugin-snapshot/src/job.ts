import type { Context } from "@fcc/core";
import type { StructureDefinition } from "@fcc/fhir";
import type { Change, Report } from "./differential/changes.ts";
import type { Draft } from "./elements/draft.ts";

export interface Scope {
  /** Among the inherited elements of a slice, HL7's ProfilePathProcessor narrows a choice in place, and does not slice it. */
  inSlice?: boolean;
}

/** What the steps share while they make one snapshot. */
export interface Job {
  readonly ctx: Context;
  readonly definition: StructureDefinition;
  /** Whether the differential may add elements. */
  readonly specializes: boolean;
  readonly report: Report;
  /** The elements of a type or profile, ready to inherit. */
  treeOf(canonicalOrType: string): Draft | undefined;
  /** Applies the changes under an element. The steps that it calls come back to it through here. */
  descend(node: Draft, change: Change, job: Job, scope?: Scope): Draft;
}
