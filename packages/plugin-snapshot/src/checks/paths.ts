import { choiceName, didYouMean, type ElementDefinition } from "@fcc/fhir";
import { availableVersion } from "../definitions.ts";
import type { Change, Report } from "../differential/changes.ts";
import { type Draft, isChoice, typesOf } from "../elements/draft.ts";
import type { Job } from "../job.ts";
import { problems } from "../problems.ts";

/** Reports a change that matches none of an element's children. */
export function reportUnknown(change: Change, parent: Draft, job: Job): void {
  if (change.borrowed) return;
  const names = parent.children.flatMap(({ name, element }) =>
    isChoice(name) ? [name, ...typesOf(element).map((type) => choiceName(name, type))] : name,
  );
  const types = parent.children[0]?.name === parent.name ? [] : typesOf(parent.element);
  const written = isChoice(change.name) && names.includes(change.name) ? (change.sliceName ?? "") : change.name;
  const hint =
    didYouMean(written, names) ||
    (types.length > 1 ? " Narrow the choice to one type before you constrain what is in it." : "");
  job.report(problems["unknown-path"]({ id: change.id, hint }), change, "path");
}

/** Reports an id that leads through a slice which neither the differential nor the base declares. */
export function reportUnknownSlice(change: Change, sliced: Draft, job: Job): void {
  const names = sliced.slices.map(({ element }) => element.sliceName ?? "");
  const hint = didYouMean(change.sliceName ?? "", names) || " Declare the slice with a sliceName first.";
  job.report(problems["unknown-path"]({ id: change.id, hint }), change, "id");
}

/** Under an element whose profile is missing, a path or slicing that is not found may well be that profile's. */
export function excusingMissingProfile(element: ElementDefinition, job: Job): Job {
  const url = element.type
    ?.flatMap(({ profile = [] }) => profile)
    .find((profile) => !availableVersion(profile, job.ctx));
  if (!url) return job;
  const report: Report = (problem, at, property, unresolved) => {
    if (![problems["unknown-path"].code, problems["slicing-missing"].code].includes(problem.code))
      return job.report(problem, at, property, unresolved);
    const message = `${problem.message.split(/(?<=\.) /)[0]} It may be in ${url}, which is missing.`;
    job.report({ code: problem.code, severity: "warning", message }, at, property, url);
  };
  return { ...job, report };
}

/** Notes the first change that comes after one to a later sibling. */
export function checkOrder(byChild: Map<Draft | undefined, Change[]>, parent: Draft, job: Job): void {
  let previous: Change | undefined;
  for (const child of parent.children) {
    const change = byChild.get(child)?.find(({ borrowed, element }) => element && !borrowed);
    if (change && previous && (change.index ?? 0) < (previous.index ?? 0))
      return void job.report(problems["out-of-order"]({ id: previous.id, before: change.id }), previous);
    previous = change ?? previous;
  }
}

export function checkRoot(_base: ElementDefinition, stated: ElementDefinition, change: Change, job: Job): void {
  if (change.id.includes(".")) return;
  const refuse = (property: string): void =>
    job.report(problems["invalid-element"](`The root element cannot have a ${property}.`), change, property);
  if (stated.slicing) refuse("slicing");
  if (stated.type && job.definition.kind !== "logical") refuse("type");
}
