import type { ElementConstraint } from "@fcc/fhir";

const pathPart = String.raw`[^\\s\\.,:;\\\'"\\/|?!@#$%&*()\\[\\]{}]{1,64}`;

/** Published invariants that do not say what their text does, each with the expression that was meant. */
const corrections = new Map([
  // These are empty, and so fail, when an optional element is absent.
  ["fullUrl.contains('/_history/').not()", "fullUrl.exists() implies fullUrl.contains('/_history/').not()"],
  ["name.matches('[A-Z]([A-Za-z0-9_]){0,254}')", "name.exists() implies name.matches('^[A-Z][A-Za-z0-9_]{0,254}$')"],
  ["probability is decimal implies (probability as decimal) <= 100", "probability.ofType(decimal).all($this <= 100)"],
  // que-12 says "more than one".
  ["enableWhen.count() > 2 implies enableBehavior.exists()", "enableWhen.count() > 1 implies enableBehavior.exists()"],
]);

/** Before R5, these two regexes lack their anchors. */
const unanchored: Record<string, string> = {
  "eld-19": String.raw`path.matches('^${pathPart}(\\.${pathPart}(\\[x\\])?(:[^\\s.]+)?)*$')`,
  "eld-20": String.raw`path.matches('^[A-Za-z][A-Za-z0-9]*(\\.[a-z][A-Za-z0-9]*(\\[x\\])?)*$')`,
};

export function correctedExpression({ key, expression }: ElementConstraint): string | undefined {
  if (typeof expression !== "string") return undefined;
  if (Object.hasOwn(unanchored, key) && !expression.includes("matches('^")) return unanchored[key];
  // R5's eld-11 quotes a string in a way that FHIRPath does not have.
  return corrections.get(expression) ?? (key === "eld-11" ? expression.replace('":"', "':'") : expression);
}
