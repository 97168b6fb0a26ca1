import { choiceKey, discriminatorSteps } from "@fcc/fhir";
import { startOf } from "../authoring/origins.ts";
import type { DraftElement } from "./draft-element.ts";

/** Requires what a slicing implies, as FSH does: each slice's discriminating value, and room for the required slices. */
export function raiseMinimums(element: DraftElement): void {
  for (const inner of [...element.children.values(), ...element.slices.values()]) raiseMinimums(inner);
  for (const slice of element.slices.values()) {
    for (const { type, path } of element.current("slicing")?.discriminator ?? []) {
      if (type !== "value" && type !== "pattern") continue;
      const telling = discriminatorSteps(path)?.reduce<DraftElement | undefined>(
        (at, { kind, name }) =>
          kind === "child" ? (at?.children.get(name) ?? at?.children.get(`${name}[x]`)) : undefined,
        slice,
      );
      if (!telling || telling === slice || telling.changes.min !== undefined) continue;
      if (choiceKey(telling.changes, "fixed") ?? choiceKey(telling.changes, "pattern")) raise(telling, 1);
    }
  }
  if (element.slices.size === 0) return;
  const minimums = new Map(
    (element.newSlice ? [] : element.base.slices).map(({ element: { sliceName, min } }) => [sliceName, min]),
  );
  for (const [name, slice] of element.slices) minimums.set(name, slice.current("min"));
  raise(
    element,
    [...minimums.values()].reduce((sum: number, min) => sum + Number(min ?? 0), 0),
  );
}

function raise(element: DraftElement, min: number): void {
  if (min <= (element.current("min") ?? 0)) return;
  const spot = [element, ...element.slices.values()].map(({ changes }) => startOf(changes)).find(Boolean);
  element.set("min", min, spot);
}
