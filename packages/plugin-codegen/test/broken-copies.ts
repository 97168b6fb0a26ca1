import type { Context } from "@fcc/core";
import { cloneJson, isObject, type JsonObject, type Resource, type StructureDefinition } from "@fcc/fhir";
import { mostCodes } from "../src/model/code-sets.ts";

export interface BrokenCopy {
  fault: string;
  value: Resource;
}

/**
 * Copies of a valid resource, each without one required element or with one wrong code in a required binding. They
 * come from the snapshot, not from the generators' model, and the validator confirms that each is invalid.
 */
export function brokenCopies(resource: Resource, profile: StructureDefinition, ctx: Context): BrokenCopy[] {
  const errorsIn = (value: Resource): number =>
    ctx.validate(value, [profile.url]).filter(({ severity }) => severity === "error").length;
  const before = errorsIn(resource);
  const copies: BrokenCopy[] = [];
  for (const { id, path, min, binding } of profile.snapshot?.element ?? []) {
    const steps = path.split(".").slice(1);
    const last = steps.pop();
    if (!last || id?.includes(":")) continue;
    const add = (fault: string, change: (holder: JsonObject, key: string) => void): void => {
      if (!holderOf(resource, steps, last)) return;
      const value = cloneJson(resource);
      const holder = holderOf(value, steps, last) as JsonObject;
      for (const key of keysOf(holder, last)) change(holder, key);
      if (errorsIn(value) > before) copies.push({ fault, value });
    };
    if (min) add(`without ${path}`, remove);
    const expansion = binding?.strength === "required" && binding.valueSet ? ctx.expand(binding.valueSet) : undefined;
    if (expansion?.complete && expansion.codes.length <= mostCodes) add(`with a wrong code in ${path}`, miscode);
  }
  return copies;
}

function keysOf(holder: JsonObject, name: string): string[] {
  const spelling = new RegExp(`^${name.replace("[x]", "[A-Z]\\w*")}$`);
  return Object.keys(holder).filter((key) => spelling.test(key));
}

/** The first object at a path that has the named element. */
function holderOf(resource: JsonObject, steps: string[], name: string): JsonObject | undefined {
  let holders = [resource];
  for (const step of steps)
    holders = holders.flatMap((holder) => keysOf(holder, step).flatMap((key) => holder[key])).filter(isObject);
  return holders.find((holder) => keysOf(holder, name).length > 0);
}

function remove(holder: JsonObject, key: string): void {
  delete holder[key];
  delete holder[`_${key}`];
}

function miscode(holder: JsonObject, key: string): void {
  const wrong = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(wrong);
    if (!isObject(value)) return typeof value === "string" ? "no-such-code" : value;
    for (const inner of ["concept", "coding", "code"]) if (inner in value) miscode(value, inner);
    return value;
  };
  holder[key] = wrong(holder[key]);
}
