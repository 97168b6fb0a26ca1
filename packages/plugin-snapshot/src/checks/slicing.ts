import { choiceName, type ElementDefinition, type ElementSlicing, upperBound } from "@fcc/fhir";
import type { TypeSlice } from "../constraining/choice-spelling.ts";
import type { Change } from "../differential/changes.ts";
import { type Draft, isChoice } from "../elements/draft.ts";
import { discriminatorText } from "../elements/properties.ts";
import type { Job } from "../job.ts";
import { problems } from "../problems.ts";

/** From the most permissive to the least. */
const rules = ["open", "openAtEnd", "closed"];

const discriminatorsOf = (slicing: ElementSlicing | undefined): string[] =>
  slicing?.discriminator?.map(discriminatorText) ?? [];

function refuse(reason: string, change: Change, job: Job, property?: string): void {
  if (!change.borrowed) job.report(problems["slicing-illegal"]({ id: change.id, reason }), change, property);
}

/** An element that does not repeat can be sliced by type, or if the slicing says that it has one value at most. */
export function checkNewSlicing(base: ElementDefinition, declaration: Change, job: Job): void {
  const { max, slicing } = declaration.element ?? {};
  if (upperBound(base.base?.max ?? base.max) > 1 || max === "1" || discriminatorsOf(slicing).join() === "type:$this")
    return;
  refuse("it does not repeat", declaration, job, "slicing");
}

export function checkSlicingChange(base: ElementSlicing, stated: ElementSlicing, entry: Change, job: Job): void {
  const lost = stated.discriminator && discriminatorsOf(base).find((each) => !discriminatorsOf(stated).includes(each));
  if (lost) refuse(`it lacks the base's discriminator ${lost}`, entry, job, "slicing");
  if (base.ordered && stated.ordered === false) refuse("the base's slices are ordered", entry, job, "slicing.ordered");
  if (stated.rules && rules.indexOf(stated.rules) < rules.indexOf(base.rules ?? "open"))
    refuse(`the base's rules are ${base.rules}, which is stricter than ${stated.rules}`, entry, job, "slicing.rules");
}

export function checkSliceMinimums({ max = "*" }: ElementDefinition, min: number, at: Change, job: Job): void {
  const id = at.id.replace(/:[^.]*$/, "");
  if (min > upperBound(max)) job.report(problems["slice-cardinality"]({ id, min, max }), at);
}

export function checkTypeSlices(base: Draft, entry: Change | undefined, slices: TypeSlice[], job: Job): void {
  const slicing = entry?.element?.slicing;
  if (entry && slicing?.ordered) refuse("the types of a choice have no order", entry, job, "slicing.ordered");
  if (entry && !["", "type:$this"].includes(discriminatorsOf(slicing).join()))
    refuse("a choice has the one discriminator type:$this", entry, job, "slicing");

  for (const [at, slice] of slices.entries()) {
    const { written, sliceName, type } = slice;
    const name = choiceName(base.name, type);
    if (written.sliceName && written.sliceName !== sliceName)
      refuse(`its slice for ${type} must be named ${name}`, slice, job, "sliceName");
    else if (!isChoice(written.name) && written.name !== name)
      refuse(`${written.name} is not of type ${type}`, slice, job, "type");

    const next = slices.slice(at + 1).find(({ element }) => element.max !== "0");
    if (slice.element.min && next && upperBound(base.element.max) <= 1)
      refuse(`it is required, so there can be no ${next.sliceName}`, slice, job, "min");
  }
}
