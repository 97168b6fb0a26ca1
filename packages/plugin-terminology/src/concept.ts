import type { Context } from "@fcc/core";
import { missingCodeSystem, provingSystem, type Source } from "./definitions.ts";
import { isOnConcept, selectorOf } from "./filter.ts";
import { withSupplements } from "./supplements.ts";
import { type Filter, invalid, type Lookup, type Term, type Unknown, unknown, versioned } from "./system.ts";

/** Finds a code in a code system. It is invalid only if no available definition leaves room for doubt. */
export function lookUp(source: Source, code: string): Lookup {
  const { system, coreCopy } = source;
  const found = provingSystem(source)?.lookup(code);
  if (!system || !found || (source.otherVersion && found.verdict !== "valid")) {
    return unknown(missingCodeSystem(source));
  }
  if (found.verdict !== "invalid" || !coreCopy) return found;
  const label = versioned(system.url, system.version);
  if (coreCopy() === system) {
    return unknown(`The code "${code}" is not in FHIR core's copy of ${label}, and hl7.terminology may have added it.`);
  }
  if (coreCopy().lookup(code).verdict !== "valid") return found;
  return unknown(`The code "${code}" is in FHIR core's copy of ${system.url}, but no longer in ${label}.`);
}

/** The test for all the filters of a rule, on the concepts of `source.system`. */
export function selectorFor(
  ctx: Context,
  source: Source,
  filters: readonly Filter[],
): (term: Term) => boolean | Unknown {
  const system = filters.every(isOnConcept) ? source.system : withSupplements(ctx, source);
  if (!system) return () => unknown(missingCodeSystem(source));
  const selectors = filters.map((filter) => selectorOf(system, filter));
  return (term) => {
    const supplemented = system === source.system ? undefined : system.lookup(term.code);
    const subject = supplemented?.verdict === "valid" ? supplemented.term : term;
    let result: true | Unknown = true;
    for (const selector of selectors) {
      const selected = selector(subject);
      if (selected === false) return source.otherVersion ? unknown(missingCodeSystem(source)) : false;
      if (selected !== true) result = selected;
    }
    return result;
  };
}

/** Finds a code among the concepts that the filters select. */
export function lookUpFiltered(ctx: Context, source: Source, filters: readonly Filter[], code: string): Lookup {
  const found = lookUp(source, code);
  if (found.verdict !== "valid" || filters.length === 0) return found;
  const selected = selectorFor(ctx, source, filters)(found.term);
  if (selected === true) return found;
  return selected === false ? invalid() : selected;
}
