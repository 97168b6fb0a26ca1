import type { Target } from "@fcc/core";
import type { FhirVersion } from "../authoring/schema.ts";

/** What a body that is a function receives. Any name with a capital stands for itself, and is checked where it is used. */
export function scopeOf(target: Target): object {
  return new Proxy(
    { fhir: versionOf(target), flags: { ...target.flags } },
    { get: (known, name) => (typeof name === "string" && /^[A-Z]/.test(name) ? name : Reflect.get(known, name)) },
  );
}

function versionOf({ fhir, release }: Target): FhirVersion {
  const own = fhir.split(".").map(Number);
  const compare = (version: string): number => {
    if (!/^\d+(\.\d+){0,2}$/.test(version)) throw new TypeError(`"${version}" is not a FHIR version such as "5.0".`);
    const differences = String(version)
      .split(".")
      .map((part, at) => (own[at] ?? 0) - Number(part));
    return differences.find((difference) => difference !== 0) ?? 0;
  };
  return {
    version: fhir,
    release,
    eq: (version) => compare(version) === 0,
    gt: (version) => compare(version) > 0,
    gte: (version) => compare(version) >= 0,
    lt: (version) => compare(version) < 0,
    lte: (version) => compare(version) <= 0,
  };
}
