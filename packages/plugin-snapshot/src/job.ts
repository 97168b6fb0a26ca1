import type { Context } from "@fcc/core";
import type { StructureDefinition } from "@fcc/fhir";
import type { Report } from "./differential.ts";
import type { ElementNode } from "./element-tree.ts";

/** What the steps share while they make one snapshot. */
export interface Job {
  readonly ctx: Context;
  readonly definition: StructureDefinition;
  /** Whether the differential may add elements. */
  readonly specializes: boolean;
  readonly report: Report;
  /** The elements of a type or profile, ready to inherit. */
  treeOf(canonicalOrType: string): ElementNode | undefined;
}
