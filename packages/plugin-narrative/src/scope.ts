import type { Context } from "@fcc/core";
import type { JsonObject } from "@fcc/fhir";

/** What the parts of one narrative share. */
export interface Scope {
  ctx: Context;
  /** The resources that are in the same file, by the references that mean them: `#id`, a `fullUrl`, `Type/id`. */
  nearby: ReadonlyMap<string, JsonObject>[];
  /** Whether to summarise long lists and texts, as for a definition. */
  brief: boolean;
  /** Set once an extension is shown, which the narrative's status must tell. */
  showsExtensions: boolean;
}
