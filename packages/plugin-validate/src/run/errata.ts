import type { ElementConstraint } from "@fcc/fhir";
import { coreUrl, toolsUrl } from "./urls.ts";

// Slips in HL7's published definitions, each of which HL7 has since corrected. Taken at their word, they would
// reject good resources or pass bad ones.

const pathPart = String.raw`[^\\s\\.,:;\\\'"\\/|?!@#$%&*()\\[\\]{}]{1,64}`;

/** Published invariants that do not say what their text does, each with the expression that was meant. */
const corrections = new Map([
  // bdl-8, the name rules such as sdf-0, ras-2 and vs-1 are empty, and so fail, when an optional element is absent.
  ["fullUrl.contains('/_history/').not()", "fullUrl.exists() implies fullUrl.contains('/_history/').not()"],
  ["name.matches('[A-Z]([A-Za-z0-9_]){0,254}')", "name.exists() implies name.matches('^[A-Z][A-Za-z0-9_]{0,254}$')"],
  ["probability is decimal implies (probability as decimal) <= 100", "probability.ofType(decimal).all($this <= 100)"],
  [
    "($this as dateTime).toString().length() >= 8",
    "$this is dateTime and hasValue() implies $this.toString().length() >= 10",
  ],
  // opd-3 forgets that a resource can have a target profile.
  [
    "targetProfile.exists() implies (type = 'Reference' or type = 'canonical')",
    "targetProfile.exists() implies (type = 'Reference' or type = 'canonical' or type.memberOf('http://hl7.org/fhir/ValueSet/resource-types'))",
  ],
  // In R5 it does, but names a value set without the abstract types, such as Resource.
  [
    "targetProfile.exists() implies (type = 'Reference' or type = 'canonical' or type.memberOf('http://hl7.org/fhir/ValueSet/resource-types'))",
    "targetProfile.exists() implies (type = 'Reference' or type = 'canonical' or type.memberOf('http://hl7.org/fhir/ValueSet/all-resource-types'))",
  ],
  // que-12 says "more than one", and que-7 names FHIRPath's Boolean where it means FHIR's.
  ["enableWhen.count() > 2 implies enableBehavior.exists()", "enableWhen.count() > 1 implies enableBehavior.exists()"],
  ["operator = 'exists' implies (answer is Boolean)", "operator = 'exists' implies (answer is boolean)"],
  // tim-9 forgets that `when` repeats.
  [
    "offset.empty() or (when.exists() and ((when in ('C' | 'CM' | 'CD' | 'CV')).not()))",
    "offset.empty() or (when.exists() and when.select($this in ('C' | 'CM' | 'CD' | 'CV')).allFalse())",
  ],
]);

/** Before R5, these two regexes lack their anchors. Each is known by its key and by how it starts. */
const unanchored: Record<string, [start: string, meant: string]> = {
  "eld-19": [
    String.raw`path.matches('[^\\s`,
    String.raw`path.matches('^${pathPart}(\\.${pathPart}(\\[x\\])?(:[^\\s.]+)?)*$')`,
  ],
  "eld-20": [
    "path.matches('[A-Za-z][A-Za-z0-9]*(",
    String.raw`path.matches('^[A-Za-z][A-Za-z0-9]*(\\.[a-z][A-Za-z0-9]*(\\[x\\])?)*$')`,
  ],
};

/** An author may use one of core's keys, so no invariant is corrected for its key alone. */
export function correctedExpression({ key, expression }: ElementConstraint): string | undefined {
  if (typeof expression !== "string") return undefined;
  const [start, meant] = Object.hasOwn(unanchored, key) ? (unanchored[key] ?? []) : [];
  if (start && expression.startsWith(start)) return meant;
  // R4's con-3 compares a whole CodeableConcept with a code.
  if (key === "con-3")
    return expression.replace("category.select($this='problem", "category.coding.where(code='problem");
  // R5's eld-11 quotes a string in a way that FHIRPath does not have, and forgets that there may be several types.
  if (key === "eld-11") return expression.replace('type.code.contains(":")', "type.code.exists(contains(':'))");
  return corrections.get(expression) ?? expression;
}

/** Where an extension is meant to be used, though not every version of its definition says so (InstanceValidator.fixContexts). */
export function furtherContext(url: string, isR5: boolean): string | undefined {
  const name = url.startsWith(coreUrl) ? url.slice(coreUrl.length) : "";
  if (name === "regex" || name === "structuredefinition-fhir-type") return "ElementDefinition.type";
  if (name === "structuredefinition-normative-version") return "Element";
  return !isR5 && /^capabilitystatement-(expectation|prohibited)$/.test(name) ? "Element" : undefined;
}

/** R4 and R4B require a rule in each group of a StructureMap, though their mapping language does not. R5 has it right. */
export const isWronglyRequired = (path: string): boolean => path === "StructureMap.group.rule";

/**
 * Core's own definitions carry these, undefined or with another type than was later defined. Snapshots inherit them,
 * so they are no fault of a profile's author.
 */
export const isCoreAnnotation = (url: string): boolean =>
  url.startsWith("http://hl7.org/fhir/build/StructureDefinition/") ||
  url === `${toolsUrl}binding-definition` ||
  url === `${coreUrl}structuredefinition-implements`;
