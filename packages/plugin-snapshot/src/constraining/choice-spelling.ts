import { choiceName, type ElementDefinition, typeName } from "@fcc/fhir";
import { reportUnknown } from "../checks/paths.ts";
import type { Change } from "../differential/changes.ts";
import { type Draft, isChoice, sliceNamed, typesOf } from "../elements/draft.ts";
import type { Job } from "../job.ts";
import { problems } from "../problems.ts";

/** A change to one type of a choice, however it was spelt, as one to `value[x]:valueQuantity` with its type. */
export interface TypeSlice extends Change {
  type: string;
  element: ElementDefinition;
  written: Change;
}

/** Sorts the changes to a choice into that to the choice itself and those to its types. */
export function readChoice(base: Draft, changes: Change[], job: Job): { entry?: Change; slices: TypeSlice[] } {
  const stem = base.name.slice(0, -3);
  let entry = changes.find(({ name, sliceName }) => !sliceName && (isChoice(name) || name === stem));
  if (entry?.name === stem) reportUnknown(entry, { ...base, children: [base] }, job);
  const types = typesOf(entry?.element?.type ? entry.element : base.element);

  const slices: TypeSlice[] = [];
  const spelt = changes.filter((change) => change !== entry).flatMap((change) => typeSliceOf(change, base, job) ?? []);
  for (const [sliceName, group] of Map.groupBy(spelt, (slice) => slice.sliceName)) {
    const [slice = group[0] as TypeSlice, repeated] = group.filter(({ written }) => written.element);
    if (repeated) job.report(problems["duplicate-element"](repeated.id), repeated);
    const children = group.flatMap((each) => each.children);
    // A path that only passes through `valueQuantity` needs no slice, if that is all that the choice can be.
    const isOnTheWay = !slice.written.element && !slice.written.sliceName && !sliceNamed(base.slices, sliceName);
    if (isOnTheWay && types.join() === slice.type)
      entry = { ...(entry ?? slice.written), name: base.name, children: [...(entry?.children ?? []), ...children] };
    else slices.push({ ...slice, children });
  }
  return { entry, slices };
}

function typeSliceOf(change: Change, base: Draft, job: Job): TypeSlice | undefined {
  const spelling = isChoice(change.name) ? change.sliceName : change.name;
  const spelt = typesOf(base.element).find((type) => choiceName(base.name, type) === spelling);
  const [stated, ...more] = typesOf(change.element);
  const inherited = sliceNamed(base.slices, change.sliceName);
  const type = (more.length === 0 ? stated : undefined) ?? spelt ?? typesOf(inherited?.element)[0];
  if (!type) return void reportUnknown(change, { ...base, children: [base] }, job);

  const sliceName = inherited?.element.sliceName ?? choiceName(base.name, type);
  const known = sliceNamed(base.slices, sliceName) ?? base;
  const types = change.element?.type ?? known.element.type?.filter((each) => typeName(each) === type);
  const element = { path: base.element.path, ...change.element, sliceName, type: types };
  return { ...change, sliceName, type, element, written: change };
}
