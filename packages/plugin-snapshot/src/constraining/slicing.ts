import { choiceKey, type ElementDefinition, type ElementSlicing, isExtensionName, upperBound } from "@fcc/fhir";
import { reportUnknownSlice } from "../checks/paths.ts";
import { checkNewSlicing, checkSliceMinimums, checkSlicingChange } from "../checks/slicing.ts";
import type { Change } from "../differential/changes.ts";
import { type Draft, sliceNamed, typesOf, withProperties } from "../elements/draft.ts";
import { undescribed } from "../elements/merge.ts";
import { discriminatorText, tidied, union } from "../elements/properties.ts";
import type { Job, Scope } from "../job.ts";
import { problems } from "../problems.ts";
import { applyChange, constrain, contentOf } from "./constrain-element.ts";
import { limitedByProfile, startFromProfile } from "./type-profile.ts";

const byUrl: ElementSlicing = { discriminator: [{ type: "value", path: "url" }], ordered: false, rules: "open" };

/** Applies the changes to an element that is not a choice: its own, if any, and those of its slices. */
export function applySlicing(base: Draft, changes: Change[], job: Job, scope: Scope = {}): Draft {
  const isEntry = ({ sliceName }: Change): boolean => !sliceName || sliceName === base.element.sliceName;
  const entry = changes.find(isEntry);
  const slices = changes.filter((change) => !isEntry(change) && isDeclared(change, base, job));

  if (base.element.slicing) return extendSlicing(base, entry, slices, job);
  if (slices.length > 0 || entry?.element?.slicing) return startSlicing(base, entry, slices, job, scope);
  return entry ? constrain(base, entry, job, scope) : base;
}

/** An id may name a slice that the differential does not declare, if the base has it. */
function isDeclared(slice: Change, base: Draft, job: Job): boolean {
  if (slice.element?.sliceName || sliceNamed(base.slices, slice.sliceName)) return true;
  if (slice.element) slice.element = { ...slice.element, sliceName: slice.sliceName };
  else reportUnknownSlice(slice, base, job);
  return slice.element !== undefined;
}

function startSlicing(base: Draft, entry: Change | undefined, changes: Change[], job: Job, scope: Scope): Draft {
  const [first, ...others] = changes;
  // Older profiles put the slicing on the first slice, or give a name to the element that they slice.
  const hasChildren = base.children.length > 0 || Boolean(first?.children.length);
  if (!entry && first?.element?.slicing && others.length > 0 && hasChildren && !isExtensionName(base.name))
    return startSlicing(base, first, others, job, scope);
  const declaration = [entry, first].find((change) => change?.element?.slicing);
  const slicing = declaration?.element?.slicing ?? (isExtensionName(base.name) ? byUrl : undefined);
  if (declaration) checkNewSlicing(base.element, declaration, job);
  if (first && !slicing) {
    const sliced = first.id.slice(0, first.id.lastIndexOf(":"));
    job.report(problems["slicing-missing"]({ id: first.id, sliced }), first);
    if (!entry && changes.length === 1) return constrain(base, first, job, scope);
  }

  let sliced = entry ? constrain(base, entry, job, { inSlice: true }) : { ...base, element: undescribed(base.element) };
  if (sliced.element.contentReference && sliced.children.length === 0)
    sliced = { ...sliced, children: contentOf(sliced.element, job)?.children ?? [] };
  sliced = { ...sliced, element: tidied({ ...sliced.element, slicing }) };

  const slices = [...base.slices];
  for (const change of changes) {
    const inherited = sliceNamed(base.slices, change.sliceName);
    if (inherited) {
      slices[slices.indexOf(inherited)] = constrainSlice(inherited, change, sliced.element, job);
      continue;
    }
    // The only slice of a closed slicing must hold all the values.
    const takesAll = slicing?.rules === "closed" && changes.length === 1 && change.element?.min === undefined;
    const origin = { ...(dividedSlice(change, slices)?.element ?? base.element), min: takesAll ? base.element.min : 0 };
    slices.push(newSlice(base, origin, change, sliced.element, job));
  }
  // Within a slice, HL7's generator takes a lone slice for a plain element, and adds nothing up.
  const isLone = scope.inSlice && !entry && changes.length === 1;
  return withSlices(sliced, slices, !declaration && !isLone, entry ?? first, job);
}

function extendSlicing(base: Draft, entry: Change | undefined, changes: Change[], job: Job): Draft {
  let sliced = entry ? constrain(base, entry, job) : base;
  if (!entry?.children.length) sliced = withoutTypeChildren(sliced, (entry ?? changes[0]) as Change, job);
  const stated = entry?.element?.slicing;
  if (entry && stated) {
    checkSlicingChange(base.element.slicing ?? {}, stated, entry, job);
    const discriminator = union<Discriminator>(
      base.element.slicing?.discriminator,
      stated.discriminator,
      discriminatorText,
    );
    const slicing = { ...base.element.slicing, ...stated, ...(discriminator.length > 0 && { discriminator }) };
    sliced = withProperties(sliced, { slicing });
  }

  const slices = [...base.slices];
  for (const change of changes) {
    const inherited = sliceNamed(base.slices, change.sliceName);
    if (inherited) {
      slices[slices.indexOf(inherited)] = constrainSlice(inherited, change, sliced.element, job);
      continue;
    }
    const divided = dividedSlice(change, slices);
    if (!divided && base.element.slicing?.rules === "closed") {
      const reason = "the base's slicing is closed, so no slice can be added";
      job.report(problems["slicing-illegal"]({ id: change.id, reason }), change);
    }
    slices.push(addedSlice(base, divided?.element ?? base.element, change, sliced.element, job));
  }
  return withSlices(sliced, slices, !entry?.element, entry ?? changes[0], job);
}

/** Of a sliced element that a differential takes up again, HL7's generator keeps only the children that are defined inline. */
function withoutTypeChildren(sliced: Draft, change: Change, job: Job): Draft {
  if (sliced.children.length === 0 || isInline(sliced.element)) return sliced;
  const lost = sliced.element.contentReference ? [] : sliced.children.filter(isConstrained).map(({ name }) => name);
  if (lost.length > 0 && !change.borrowed)
    job.report(problems["children-dropped"]({ id: change.id.replace(/:[^.]*$/, ""), names: lost.join(", ") }), change);
  return { ...sliced, children: [] };
}

function isConstrained({ element, children, slices }: Draft): boolean {
  const { min, max, base } = element;
  const isAssigned = choiceKey(element, "fixed") ?? choiceKey(element, "pattern");
  return min !== base?.min || max !== base?.max || !!isAssigned || slices.length > 0 || children.some(isConstrained);
}

const isInline = (element: ElementDefinition): boolean =>
  typesOf(element).some((type) => ["Base", "Element", "BackboneElement"].includes(type));

type Discriminator = NonNullable<ElementSlicing["discriminator"]>[number];

/** For the reslice `a/b`, the slice `a`. */
function dividedSlice({ sliceName = "" }: Change, slices: Draft[]): Draft | undefined {
  return sliceName.includes("/") ? sliceNamed(slices, sliceName.slice(0, sliceName.lastIndexOf("/"))) : undefined;
}

export function constrainSlice(slice: Draft, change: Change, sliced: ElementDefinition, job: Job): Draft {
  return withReslicing(constrain(slice, change, job, { inSlice: true }), change, sliced);
}

/** A slice under a slicing that this differential starts. It repeats the base's children. */
export function newSlice(
  base: Draft,
  origin: ElementDefinition,
  change: Change,
  sliced: ElementDefinition,
  job: Job,
): Draft {
  const { slicing, sliceName, ...unsliced } = origin;
  const start = startFromProfile(unsliced, change, job);
  let element = applyChange(
    { ...start, min: Math.min(start.min ?? 0, change.element?.min ?? origin.min ?? 0) },
    change,
    job,
  );
  if (upperBound(element.max) > upperBound(sliced.max)) element = { ...element, max: sliced.max };
  return withReslicing(job.descend({ ...base, element, slices: [] }, change, job, { inSlice: true }), change, sliced);
}

/** A slice under a slicing that is inherited. It has children only if the differential walks into it. */
function addedSlice(
  base: Draft,
  origin: ElementDefinition,
  change: Change,
  sliced: ElementDefinition,
  job: Job,
): Draft {
  const { slicing, sliceName, ...unsliced } = origin;
  const element = limitedByProfile(applyChange({ ...unsliced, min: 0 }, change, job), job);

  const children = isInline(element) && change.children.length > 0 ? base.children : [];
  if (element.contentReference && base.children.length > 0) delete element.type;
  return withReslicing(job.descend({ name: base.name, element, children, slices: [] }, change, job), change, sliced);
}

/** A slice keeps a slicing of its own only if that tells its reslices apart in a new way. */
function withReslicing(slice: Draft, change: Change, sliced: ElementDefinition): Draft {
  const slicing = change.element?.slicing;
  const known = sliced.slicing?.discriminator?.map(discriminatorText) ?? [];
  if (!slicing?.discriminator?.some((discriminator) => !known.includes(discriminatorText(discriminator)))) return slice;
  return { ...slice, element: tidied({ ...slice.element, slicing }) };
}

/** Where the differential leaves the sliced element to the generator, its minimum is that of its slices together. */
function withSlices(sliced: Draft, slices: Draft[], isImplied: boolean, at: Change | undefined, job: Job): Draft {
  const min = requiredBy(slices, "");
  if (at) checkSliceMinimums(sliced.element, min, at, job);
  const raises = isImplied && min > (sliced.element.min ?? 0);
  return { ...(raises ? withProperties(sliced, { min, [ownMin]: sliced.element.min }) : sliced), slices };
}

const ownMin = Symbol("the minimum before it was raised");

/** HL7's generator adds up a slicing when an element without one follows it, so the last in a snapshot keep their minimum. */
export function withLastMinimums(elements: ElementDefinition[]): ElementDefinition[] {
  const depthOf = ({ path }: ElementDefinition): number => path.split(".").length;
  return elements.map((raised, at) => {
    if (!(ownMin in raised)) return raised;
    const { [ownMin]: min, ...element } = raised;
    const ends = (next: ElementDefinition): boolean =>
      !next.slicing && next.path !== element.path && depthOf(next) <= depthOf(element);
    return elements.slice(at).some(ends) ? element : { ...element, min: min as number };
  });
}

/** How many values the slices whose names start with `prefix` need. A value in a reslice is in its slice too. */
function requiredBy(slices: Draft[], prefix: string): number {
  const under = slices.filter(({ element }) => element.sliceName?.startsWith(prefix));
  const groups = Map.groupBy(under, ({ element }) => prefix + element.sliceName?.slice(prefix.length).split("/")[0]);
  let sum = 0;
  for (const [name, group] of groups)
    sum += Math.max(sliceNamed(group, name)?.element.min ?? 0, requiredBy(group, `${name}/`));
  return sum;
}
