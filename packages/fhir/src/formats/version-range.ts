import { releaseNumbers } from "../releases.ts";

const comparison = /\s*(>=|<=|==|!=|>|<|=)?\s*(r4b|r[456]|\d+(?:\.\d+){0,2})(?:\.[x*])*(?=[\s<>=!]|$)\s*/giy;

/**
 * Whether a FHIR version is in a range such as `>=5.0`, `4.0.1`, `>= R4B < 5` or `4.0 || 5.0`. Only as many parts are
 * compared as the range gives, so `4.0` covers 4.0.1. The answer is `undefined` when the range is malformed.
 */
export function fhirVersionSatisfies(version: string, range: string): boolean | undefined {
  let satisfied = false;
  for (const alternative of range.split("||")) {
    const comparisons = [...alternative.matchAll(comparison)];
    if (comparisons.length === 0 || comparisons.map(([text]) => text).join("") !== alternative) return undefined;
    satisfied ||= comparisons.every(([, operator = "=", bound = ""]) => {
      const order = compare(version, releaseNumbers[bound.toLowerCase()] ?? bound);
      if (operator === "!=") return order !== 0;
      return operator.includes(order === 0 ? "=" : order < 0 ? "<" : ">");
    });
  }
  return satisfied;
}

function compare(version: string, bound: string): number {
  const parts = version.split(".").map((part) => Number.parseInt(part, 10));
  const differences = bound.split(".").map((part, at) => (parts[at] ?? 0) - Number(part));
  return differences.find((difference) => difference !== 0) ?? 0;
}
