import { type ElementDefinition, splitCanonical } from "@fcc/fhir";
import { checkBinding } from "../checks/binding.ts";
import { checkCardinality } from "../checks/cardinality.ts";
import { checkRoot } from "../checks/paths.ts";
import { checkTypes } from "../checks/types.ts";
import { checkValues } from "../checks/values.ts";
import { outlineOf } from "../definitions.ts";
import type { Change } from "../differential/changes.ts";
import { type Draft, nodeAt, typesOf } from "../elements/draft.ts";
import { mergeElement, undescribed } from "../elements/merge.ts";
import type { Job, Scope } from "../job.ts";
import { describedByProfile, startFromProfile } from "./type-profile.ts";

/** Applies a change to one element and to all under it. Its slices are left as they are. */
export function constrain(base: Draft, change: Change, job: Job, scope: Scope = {}): Draft {
  const element = change.element ? constrainElement(base.element, change, job) : base.element;
  return job.descend({ ...base, element }, change, job, scope);
}

/** The element that a content reference names. */
export function contentOf({ contentReference = "" }: ElementDefinition, job: Job): Draft | undefined {
  const { url, fragment = "" } = splitCanonical(contentReference);
  const tree = job.treeOf(url);
  return tree && nodeAt(tree, fragment);
}

/** One element as a change leaves it. An illegal change is reported, and applied all the same. */
function constrainElement(base: ElementDefinition, change: Change, job: Job): ElementDefinition {
  return applyChange(startFromProfile(base, change, job), change, job);
}

/** The same, for a caller that has already taken from the type's profile what applies. */
export function applyChange(start: ElementDefinition, change: Change, job: Job): ElementDefinition {
  const stated = change.element;
  if (!stated) return start;
  if (!change.borrowed)
    for (const check of [checkRoot, checkCardinality, checkTypes, checkValues, checkBinding])
      check(start, stated, change, job);
  const described = describedByProfile(undescribed(start), stated, job);
  const element = mergeElement(described, stated, job.ctx.target.release);
  if (element.binding && !isBindable(element, job)) delete element.binding;
  return element;
}

const codedTypes = ["code", "Coding", "CodeableConcept", "CodeableReference", "Quantity", "string", "uri"];

function isBindable(element: ElementDefinition, { ctx, definition }: Job): boolean {
  const types = element.path.includes(".") ? typesOf(element) : [definition.type];
  return (
    types.some((type) => codedTypes.includes(type)) || types.some((type) => outlineOf(type, ctx)?.bindable ?? true)
  );
}
