import type { Target } from "@fcc/core";
import { didYouMean, fhirVersionSatisfies, isNumber, isObject, type JsonObject } from "@fcc/fhir";

/** Whether a condition holds for a target, or else what is wrong with it. */
export function evaluate(condition: unknown, target: Target): boolean | string {
  if (!isObject(condition) || Object.keys(condition).length === 0) {
    return 'A condition is an object such as { "fhir": ">=5.0" } or { "flag": "preview" }.';
  }
  const answers = Object.entries(condition).map(([key, value]) => {
    if (key === "fhir") {
      const range = typeof value === "string" || isNumber(value) ? String(value) : "";
      return (
        fhirVersionSatisfies(target.fhir, range) ??
        `${JSON.stringify(value)} is not a range of FHIR versions, such as ">=5.0".`
      );
    }
    if (key !== "flag") return `A condition has "fhir" or "flag", not "${key}".${didYouMean(key, ["fhir", "flag"])}`;
    const [, not, name] = (typeof value === "string" && /^(!?)\s*([^\s!]\S*)$/.exec(value)) || [];
    if (!name) return `${JSON.stringify(value)} is not the name of a flag, such as "preview" or "!preview".`;
    return (Object.hasOwn(target.flags, name) && Boolean(target.flags[name])) !== (not === "!");
  });
  return answers.find((answer) => typeof answer === "string") ?? answers.every(Boolean);
}

export interface Resolved {
  /** Whether the resource itself is kept. */
  kept: boolean;
  /** Faulty conditions, by their path in the source. An object with one is kept. */
  faults: { path: string; message: string }[];
  /** The path in the source of an element of the result, whose indexes may have moved. */
  sourcePath(path: string): string;
}

const dropped = Symbol("dropped");

/** Removes each `$if`, the objects whose condition fails, and whatever that leaves empty. It changes the resource. */
export function applyConditions(resource: JsonObject, target: Target): Resolved {
  const faults: Resolved["faults"] = [];
  // For each array that lost items, by its path in the source: where the remaining ones were.
  const survivors = new Map<string, number[]>();

  const resolveArray = (items: unknown[], path: string, besidePrimitive: boolean): unknown => {
    const resolved = items.map((item, at) => resolve(item, `${path}[${at}]`));
    if (!resolved.includes(dropped)) return resolved;
    if (resolved.every((item) => item === dropped || (besidePrimitive && item === null))) return dropped;
    // A `_name` list stays in step with the list of primitives beside it.
    if (besidePrimitive) return resolved.map((item) => (item === dropped ? null : item));
    survivors.set(
      path,
      resolved.flatMap((item, at) => (item === dropped ? [] : at)),
    );
    return resolved.filter((item) => item !== dropped);
  };

  const resolve = (value: unknown, path: string): unknown => {
    if (!isObject(value) || Object.keys(value).length === 0) return value;
    if ("$if" in value) {
      const holds = evaluate(value.$if, target);
      if (holds === false) return dropped;
      if (holds !== true) faults.push({ path: `${path}.$if`, message: holds });
      delete value.$if;
    }
    for (const [key, item] of Object.entries(value)) {
      const besidePrimitive = key.startsWith("_");
      const inner = `${path}.${besidePrimitive ? key.slice(1) : key}`;
      const resolved = Array.isArray(item) ? resolveArray(item, inner, besidePrimitive) : resolve(item, inner);
      if (resolved === dropped) delete value[key];
      else value[key] = resolved;
    }
    return Object.keys(value).length === 0 ? dropped : value;
  };

  const sourcePath = (path: string): string => {
    let source = "";
    for (const [step, name, index] of path.matchAll(/\._?([^.[]+)|\[(\d+)\]/g)) {
      source += name ? `.${name}` : index ? `[${survivors.get(source)?.[Number(index)] ?? index}]` : step;
    }
    return source;
  };

  return { kept: resolve(resource, "") !== dropped, faults, sourcePath };
}
