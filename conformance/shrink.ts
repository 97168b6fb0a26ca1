import { cloneJson, isObject, type JsonObject } from "@fcc/fhir";
import type { Case } from "./case.ts";

type Holder = JsonObject | unknown[];

/** Without these an input is another input, not a smaller one. */
const identity = new Set(["resourceType", "id", "url", "path", "sliceName"]);

/**
 * Takes away every part that the disagreement does not need, large parts first. `budget` limits the questions, since
 * Java takes its time over a large input.
 */
export async function shrink(
  original: Case,
  stillDisagrees: (smaller: Case) => Promise<boolean>,
  budget = 120,
): Promise<Case> {
  const input = { ...original, resource: cloneJson(original.resource), definitions: cloneJson(original.definitions) };
  let left = budget;
  const holds = async (): Promise<boolean> => left-- > 0 && (await stillDisagrees(input));

  async function thin(list: unknown[], least: number): Promise<void> {
    for (let size = Math.ceil(list.length / 2); size > 0; size = Math.floor(size / 2)) {
      for (let at = list.length - size; at >= 0 && list.length - size >= least; at -= size) {
        const taken = list.splice(at, size);
        if (!(await holds())) list.splice(at, 0, ...taken);
      }
    }
  }

  async function prune(object: JsonObject): Promise<void> {
    const entries = Object.entries(object);
    const kept = new Set(entries.map(([key]) => key));
    for (const [key] of entries) {
      if (identity.has(key) || kept.size === 1) continue;
      kept.delete(key);
      delete object[key];
      if (await holds()) continue;
      // Put back in its place, so that the rest of the text is what was asked before.
      kept.add(key);
      for (const [name, value] of entries) {
        delete object[name];
        if (kept.has(name)) object[name] = value;
      }
    }
  }

  const profiles = [...input.definitions, ...(input.operation === "snapshot" ? [input.resource] : [])];
  const differentials = profiles.map(({ differential }) => (differential as JsonObject).element as JsonObject[]);
  for (const elements of differentials.toReversed()) await thin(elements, 1);
  await thin(input.definitions, 0);
  const queue: Holder[] = [...(input.operation === "validate" ? [input.resource] : []), ...differentials.flat()];
  for (const holder of queue) {
    if (left <= 0) break;
    await (Array.isArray(holder) ? thin(holder, 1) : prune(holder));
    queue.push(...Object.values(holder).filter((part): part is Holder => isObject(part) || Array.isArray(part)));
  }
  return input;
}
