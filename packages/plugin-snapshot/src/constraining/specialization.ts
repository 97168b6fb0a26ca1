import { type ElementConstraint, type ElementDefinition, isSameElement } from "@fcc/fhir";
import { checkCardinality } from "../checks/cardinality.ts";
import { checkTypes } from "../checks/types.ts";
import type { Change } from "../differential/changes.ts";
import { type Draft, isChoice, typesOf } from "../elements/draft.ts";
import { absoluteReference, ownBase } from "../elements/inheritance.ts";
import { tidied, union } from "../elements/properties.ts";
import type { Job } from "../job.ts";
import { problems } from "../problems.ts";
import { applySlicing } from "./slicing.ts";
import { applyTypeSlicing } from "./type-slicing.ts";

/** The elements that a logical model or a new type adds under one parent, each with its slices. */
export function newElements(changes: Change[], job: Job): Draft[] {
  const choices = changes.filter(({ name }) => isChoice(name));
  const groups = Map.groupBy(changes, ({ name, element }) =>
    element?.type ? name : (choices.find((choice) => isSameElement(choice.name, name))?.name ?? name),
  );
  return [...groups].flatMap(([name, group]) => {
    const entry = group.find((change) => change.name === name && !change.sliceName) ?? (group[0] as Change);
    if (!entry.element) {
      job.report(problems["unknown-path"]({ id: entry.id, hint: " Define it before the elements under it." }), entry);
      return [];
    }
    const node = newElement(entry, job);
    const slices = group.filter((change) => change !== entry);
    return slices.length === 0 ? node : (isChoice(name) ? applyTypeSlicing : applySlicing)(node, slices, job);
  });
}

/** An element with no base. If the differential walks into it, it inherits from its type. */
export function newElement(change: Change, job: Job): Draft {
  const element: ElementDefinition = { path: change.name, ...change.element };
  const anything = { path: element.path };
  checkCardinality(anything, element, change, job);
  checkTypes(anything, element, change, job);

  element.base ??= ownBase(element);
  element.contentReference &&= absoluteReference(element.contentReference, job.definition);
  const [type, ...others] = typesOf(element);
  const root = type && others.length === 0 && change.children.length > 0 && job.treeOf(type)?.element;
  if (root) element.constraint = union<ElementConstraint>(element.constraint, root.constraint, ({ key }) => key);
  return job.descend({ name: change.name, element: tidied(element), children: [], slices: [] }, change, job);
}
