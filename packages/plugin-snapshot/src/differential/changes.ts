import type { Problem } from "@fcc/core";
import { type ElementDefinition, isObject, listOf, type StructureDefinition } from "@fcc/fhir";
import { isChoice } from "../elements/draft.ts";
import { problems } from "../problems.ts";
import { pathFault, wellFormed } from "./well-formed.ts";

/** An element of a differential, or a step that the differential skips on the way to one. */
export interface Change {
  /** The last step of its path, as written. */
  name: string;
  sliceName?: string;
  id: string;
  /** Absent for a skipped step. */
  element?: ElementDefinition;
  /** Its place in the differential. A skipped step has that of the first element under it. */
  index?: number;
  /** It repeats what is stated elsewhere, and is checked there. */
  borrowed?: boolean;
  /** Slices stand beside the element that they slice. */
  children: Change[];
}

export type Report = (problem: Problem, at: Pick<Change, "index">, property?: string, unresolved?: string) => void;

export const stepOf = ({ name, sliceName }: Pick<Change, "name" | "sliceName">): string =>
  sliceName ? `${name}:${sliceName}` : name;

export function descendants(change: Change): Change[] {
  return [change, ...change.children.flatMap(descendants)];
}

interface Entry {
  element: ElementDefinition;
  index: number;
}

/** The tree of a differential, which may be sparse, unsorted and without ids. */
export function readDifferential(definition: StructureDefinition, rootName: string, report: Report): Change {
  const entries = readEntries(definition, rootName, report);
  const byIds = haveSoundIds(entries);
  const root: Change = { name: rootName, id: rootName, children: [] };
  const known = new Map<string, Change>();
  /** By the id of an element, the slice of it that was named last. */
  const openSlices = new Map<string, string | undefined>();

  for (const { element, index } of entries) {
    const names = element.path.split(".").slice(1);
    const idSteps = byIds ? (element.id?.split(".").slice(1) ?? []) : [];
    let change = root;
    for (const [depth, name] of names.entries()) {
      const sliced = `${change.id}.${name}`;
      if (depth === names.length - 1) openSlices.set(sliced, element.sliceName ?? sliceIn(idSteps[depth]));
      const sliceName = byIds && depth < names.length - 1 ? sliceIn(idSteps[depth]) : openSlices.get(sliced);
      const id = `${change.id}.${stepOf({ name, sliceName })}`;
      const siblings = change.children;
      change = known.getOrInsertComputed(id, () => {
        const added = { name, sliceName, id, index, children: [] };
        siblings.push(added);
        return added;
      });
    }
    if (change.element) report(problems["duplicate-element"](change.id), { index });
    else Object.assign(change, { element, index });
  }
  return root;
}

const sliceIn = (step: string | undefined): string | undefined => step?.split(":")[1];

function readEntries(definition: StructureDefinition, rootName: string, report: Report): Entry[] {
  return listOf(definition.differential?.element).flatMap((authored, index) => {
    const refuse = (reason: string, property?: string): [] => {
      report(problems["invalid-element"](reason), { index }, property);
      return [];
    };
    if (!isObject(authored) || typeof authored.path !== "string") return refuse("This element has no path.");
    const fault = pathFault(authored.path, rootName);
    if (fault) return refuse(`"${authored.path}" is not a legal path: ${fault}.`, "path");
    const element = wellFormed(authored, (property) =>
      refuse(`The ${property} of ${authored.path} is malformed, and was left out of the snapshot.`, property),
    );
    return [{ element, index }];
  });
}

/**
 * Ids tell which slice an element is in, however the differential is ordered. But HL7's tools go by order alone, so
 * guides have ids that are stale or missing. One such id means that none is trusted.
 */
function haveSoundIds(entries: Entry[]): boolean {
  const agrees = ({ element: { id, path, sliceName } }: Entry): boolean => {
    const [steps, names] = [id?.split(".") ?? [], path.split(".")];
    const spells = (step: string, depth: number): boolean => {
      const [name = "", slice] = step.split(":");
      return name === names[depth] || (isChoice(name) && slice === names[depth]);
    };
    if (steps.length !== names.length || !steps.every(spells)) return false;
    return names.length === 1 || sliceName === undefined || sliceIn(steps.at(-1)) === sliceName;
  };
  return entries.every(agrees) && new Set(entries.map(({ element }) => element.id)).size === entries.length;
}
