import type { Node } from "@fcc/fhirpath";
import { isWronglyRequired } from "../run/errata.ts";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";
import type { Schema } from "../run/schema.ts";

const times = (count: number): string => (count === 1 ? "once" : `${count} times`);

/** `why` explains a shortfall in a slice. */
export function checkCardinality(parent: Node, items: readonly Node[], schema: Schema, run: Run, why = ""): void {
  const { min, max } = schema;
  const count = items.length;
  if (count >= min && count <= max) return;
  const subject = `${schema.element.sliceName ? "The slice " : ""}"${schema.label}"`;
  let text: string;
  if (count === 0 && min === 1) text = `${subject} is required.${why}`;
  else if (count < min) text = `${subject} must occur at least ${times(min)}, but occurs ${times(count)}.${why}`;
  else if (max === 0) text = `${subject} is not allowed.`;
  else text = `${subject} may occur at most ${times(max)}, but occurs ${times(count)}.`;
  // The first item too many is the line to look at.
  const at = items[max] ?? parent;
  if (schema.isBase && isWronglyRequired(schema.element.path)) run.warn(problems.cardinality(text), at);
  else run.report(problems.cardinality(text), at, schema.origin);
}
