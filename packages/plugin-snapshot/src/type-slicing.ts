import { type ElementDefinition, type ElementSlicing, typeName } from "@fcc/fhir";
import { reportUnknown } from "./checks/paths.ts";
import { checkTypeSlices } from "./checks/slicing.ts";
import type { Change } from "./differential.ts";
import { tidied } from "./element-properties.ts";
import { choiceName, type ElementNode, isChoice, sliceNamed, typesOf } from "./element-tree.ts";
import type { Job } from "./job.ts";
import { constrainSlice, newSlice } from "./slicing.ts";
import { constrain, type Scope } from "./walk.ts";

/** A change to one type of a choice, however it was spelt, as one to `value[x]:valueQuantity` with its type. */
export interface TypeSlice extends Change {
  type: string;
  element: ElementDefinition;
  written: Change;
}

/** Applies the changes to a choice element: its own, if any, and those of its types. */
export function applyTypeSlicing(base: ElementNode, changes: Change[], job: Job, scope: Scope = {}): ElementNode {
  const entry = changes.find(({ name, sliceName }) => isChoice(name) && !sliceName);
  const slices = changes.flatMap((change) => (change === entry ? [] : (typeSliceOf(change, base, job) ?? [])));
  const [first] = slices;
  const isInherited = base.element.slicing !== undefined;
  if (!first && !entry?.element?.slicing && !(isInherited && entry?.element))
    return entry ? constrain(base, entry, job, scope) : base;

  const isLone = first !== undefined && slices.length === 1 && !entry && !isInherited;
  if (isLone && scope.inSlice && narrowsInPlace(first, base)) {
    const { sliceName, ...element } = first.element;
    return constrain(base, { ...first, sliceName: undefined, element }, job, scope);
  }
  checkTypeSlices(base, entry, slices, job);

  const choice = entry ? constrain(base, entry, job, { inSlice: true }) : base;
  const made = slices.map((slice) => {
    const inherited = sliceNamed(base.slices, slice.sliceName);
    if (inherited) return constrainSlice(inherited, slice, choice.element, job);
    const isOnlyType = typesOf(choice.element).length === 1 && slice.element.min === undefined;
    return newSlice(base, { ...base.element, min: isOnlyType ? base.element.min : 0 }, slice, choice.element, job);
  });
  const all = [...made, ...base.slices.filter(({ element }) => !sliceNamed(made, element.sliceName))];

  // HL7's generator leaves the choice as it is when a named slice is all that there is, and closes its slicing.
  const isBare = isLone && first.written.sliceName !== undefined && (scope.inSlice || isChoice(first.written.name));
  const required = isBare ? undefined : slices.findLast(({ element }) => element.min);
  const isExtensionValue =
    !isInherited && !isBare && !entry && /(^E|\.e|\.modifierE)xtension(:[^.]*)?\.value[^.]*$/.test(first?.id ?? "");
  const allowed = required
    ? [required.type]
    : isExtensionValue
      ? slices.map(({ type }) => type)
      : typesOf(choice.element);
  const isCovered = allowed.every((type) => slices.some((slice) => slice.type === type));
  const isClosed = isCovered || isInherited || isBare || choice.element.max === "0";
  const element = tidied({
    ...choice.element,
    min: required && !isInherited ? Math.max(1, choice.element.min ?? 0) : choice.element.min,
    type: remainingTypes(choice.element, allowed, all),
    slicing: byType(isClosed ? "closed" : "open"),
  });
  return { ...choice, element, slices: all };
}

function byType(rules: string): ElementSlicing {
  return { discriminator: [{ type: "type", path: "$this" }], ordered: false, rules };
}

function typeSliceOf(change: Change, base: ElementNode, job: Job): TypeSlice | undefined {
  const spelling = isChoice(change.name) ? change.sliceName : change.name;
  const spelt = typesOf(base.element).find((type) => choiceName(base.name, type) === spelling);
  const stated = typesOf(change.element);
  const inherited = sliceNamed(base.slices, change.sliceName);
  const type = (stated.length === 1 ? stated[0] : undefined) ?? spelt ?? typesOf(inherited?.element)[0];
  if (!type) return void reportUnknown(change, { ...base, children: [base] }, job);

  const sliceName = inherited?.element.sliceName ?? choiceName(base.name, type);
  const known = sliceNamed(base.slices, sliceName) ?? base;
  const types = change.element?.type ?? known.element.type?.filter((each) => typeName(each) === type);
  const element = { path: base.element.path, ...change.element, sliceName, type: types };
  return { ...change, sliceName, type, element, written: change };
}

/** A change that only names one type of several says nothing against the others. */
function narrowsInPlace({ written }: TypeSlice, base: ElementNode): boolean {
  if (written.sliceName || !written.element) return false;
  return written.element.type !== undefined || written.children.length > 0 || typesOf(base.element).length === 1;
}

/** A choice's types that are allowed, and whose slice is not prohibited. */
function remainingTypes(
  choice: ElementDefinition,
  allowed: string[],
  slices: ElementNode[],
): ElementDefinition["type"] {
  const prohibited = slices.flatMap(({ element }) => (element.max === "0" ? typesOf(element) : []));
  const types = choice.type?.filter((type) => allowed.includes(typeName(type)));
  const remaining = types?.filter((type) => !prohibited.includes(typeName(type)));
  return [remaining, types].find((list) => list?.length) ?? choice.type;
}
