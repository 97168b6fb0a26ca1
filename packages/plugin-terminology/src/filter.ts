import { regexOf } from "@fcc/fhirpath";
import { valueText } from "./lenient.ts";
import { type Filter, type Selector, type System, type Term, unknown, versioned } from "./system.ts";

const compiled = new WeakMap<System, WeakMap<Filter, Selector>>();

/** The test for one filter of `ValueSet.compose`, made once for each code system. */
export function selectorOf(system: System, filter: Filter): Selector {
  let selectors = compiled.get(system);
  if (!selectors) {
    selectors = new WeakMap();
    compiled.set(system, selectors);
  }
  let selector = selectors.get(filter);
  if (!selector) {
    selector = system.selector?.(filter) ?? compile(system, filter);
    selectors.set(filter, selector);
  }
  return selector;
}

/** Whether a filter is on the concept itself, and not on one of its properties. */
export function isOnConcept({ property }: Filter): boolean {
  return property === "concept" || property === "code";
}

function compile(system: System, filter: Filter): Selector {
  const valuesOf = propertyReader(system, filter);
  const test = valuesOf ? valueTest(system, filter) : `the property "${filter.property}" is not known`;
  if (typeof test === "string" || !valuesOf) {
    const { property, op, value } = filter;
    const where = versioned(system.url, system.version);
    const answer = unknown(`The filter "${property} ${op} ${value}" cannot be applied to ${where}: ${test}.`);
    return () => answer;
  }
  const negated = ["is-not-a", "not-in"].includes(filter.op) || (filter.op === "exists" && filter.value === "false");
  // Part of a code system may lack links and properties, so it proves that there is one but not that there is none.
  const certain = !system.gap || (isOnConcept(filter) && ["=", "in", "not-in", "regex"].includes(filter.op));
  const otherwise = certain ? negated : unknown(system.gap ?? "");
  return (term) => (valuesOf(term).some(test) ? !negated : otherwise);
}

function propertyReader(system: System, filter: Filter): ((term: Term) => string[]) | undefined {
  const { property } = filter;
  if (property === "concept" || (property === "code" && !system.properties?.has("code"))) return (term) => [term.code];
  if (system.builtIn) return undefined;
  if (property === "parent") return (term) => term.parents?.map(({ code }) => code) ?? [];
  if (property === "child") return (term) => term.children?.map(({ code }) => code) ?? [];
  if (filter.op !== "exists") {
    if (property === "inactive") return (term) => [String(term.inactive === true)];
    // HL7's servers select by the property as it is stated, so a concept that lacks it is not `false`.
    if (property === "notSelectable" && !system.properties?.has(property))
      return (term) => [String(term.abstract === true)];
  }
  if (system.properties?.has(property)) {
    return (term) => (term.properties ?? []).flatMap((it) => (it.code === property ? (valueText(it) ?? []) : []));
  }
  if (property === "display") return (term) => (term.display ? [term.display] : []);
  if (property === "designation") return (term) => term.designations?.map(({ value }) => value) ?? [];
  return undefined;
}

/** The test for one value of the property, or why there can be none. */
function valueTest(system: System, filter: Filter): ((value: string) => boolean) | string {
  const { op, value } = filter;
  if (op === "exists") return value === "true" || value === "false" ? () => true : "its value must be true or false";
  if (op === "regex") return regexTest(value);
  if (op === "=" || op === "in" || op === "not-in") {
    const listed = op === "=" ? [value] : value.split(",").map((item) => item.trim());
    const wanted = new Set(listed.flatMap((item) => spellings(system, filter, item)));
    return (found) => wanted.has(found);
  }
  if (system.builtIn) return "its hierarchy is not known";
  const anchor = system.lookup(value);
  if (anchor.verdict !== "valid") return `the concept "${value}" is not known`;
  const related = relatives(anchor.term, op);
  if (!related) return `"${op}" is not a filter operator`;
  const codes = new Set(related.map(({ code }) => code));
  return (found) => codes.has(found);
}

/** A value as it is written, and as the code system or a Coding-valued property would have it. */
function spellings(system: System, filter: Filter, value: string): string[] {
  if (!isOnConcept(filter)) return [value, /^[a-z]+:\S+#(.+)$/.exec(value)?.[1] ?? value];
  const found = system.lookup(value);
  return [found.verdict === "valid" ? found.term.code : value];
}

function regexTest(source: string): ((value: string) => boolean) | string {
  const pattern = regexOf(source, true);
  return pattern ? (value) => pattern.test(value) : "its regular expression does not parse";
}

function relatives(term: Term, op: string): Term[] | undefined {
  switch (op) {
    case "is-a":
    case "is-not-a":
      return closure(term, "children");
    case "descendent-of":
      return closure(term, "children").slice(1);
    case "descendent-leaf":
      return closure(term, "children").filter((found) => found !== term && !found.children);
    case "child-of":
      return term.children ?? [];
    case "generalizes":
      return closure(term, "parents");
    default:
      return undefined;
  }
}

/** The term, then all that are reached from it. A Set visits what is added to it, and each only once. */
function closure(start: Term, direction: "children" | "parents"): Term[] {
  const reached = new Set([start]);
  for (const term of reached) for (const next of term[direction] ?? []) reached.add(next);
  return [...reached];
}
