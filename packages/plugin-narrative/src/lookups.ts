import { type Context, defineTask, type GuideEntry } from "@fcc/core";
import { type JsonObject, objectsIn, splitCanonical } from "@fcc/fhir";
import { labelOf } from "./label.ts";
import { plain, webUrl } from "./xhtml.ts";

// Each task takes from another resource only the words that a narrative shows, so most edits to it ripple no further.

export function pageOf(entry: GuideEntry): string {
  return entry.resourceType === "ImplementationGuide" ? "index.html" : `${entry.fileStem}.html`;
}

/** The title, as plain text, and the page of what a canonical URL means. */
export const definitionAt = defineTask(
  "narrative:definition",
  (ctx, canonical): { title: string; page?: string } | undefined => {
    const { guide, dependency } = ctx.lookup(canonical) ?? ctx.lookup(splitCanonical(canonical).url) ?? {};
    if (guide) return { title: ctx.describe(guide.key).title, page: pageOf(guide) };
    if (!dependency) return undefined;
    const title = plain(dependency.title) || plain(dependency.name) || canonical;
    return { title, page: webUrl(dependency.package.pageOf(dependency) ?? "") };
  },
);

/** What to call the guide's resource `Type/id`, as plain text. */
export const labelAt = defineTask("narrative:label", (ctx, key) => labelOf(ctx.transformed(key) ?? {}));

const displaysIn = defineTask(
  "narrative:displays",
  (ctx, system) => {
    const displays = new Map<unknown, string>();
    const collect = (parent: JsonObject): void => {
      for (const concept of objectsIn(parent.concept)) {
        displays.set(concept.code, plain(concept.display));
        collect(concept);
      }
    };
    collect(ctx.resolve(system, "CodeSystem") ?? {});
    return displays;
  },
  { transient: true },
);

const displayAt = defineTask("narrative:display", (ctx, systemAndCode) => {
  const [system, code] = JSON.parse(systemAndCode) as [string, string];
  return ctx.get(displaysIn, system).get(code) ?? "";
});

/** A code's display, as plain text. No server is asked, so a narrative is the same online and offline. */
export function displayOf(system: string, code: string, ctx: Context): string {
  return system && code ? ctx.get(displayAt, JSON.stringify([system, code])) : "";
}

/** Whether a profile forbids a narrative, or fixes its status to one that a generated narrative cannot have. */
export const forbidsNarrative = defineTask("narrative:forbidden", (ctx, profile) =>
  (ctx.structure(profile)?.snapshot?.element ?? []).some(({ path, max, fixedCode, patternCode }) => {
    if (/^\w+\.text$/.test(path)) return max === "0";
    return /^\w+\.text\.status$/.test(path) && (fixedCode ?? patternCode ?? "generated") !== "generated";
  }),
);

/** Systems that are known by a shorter name than their title, or that no package may define. */
const systemNames = new Map([
  ["http://loinc.org", "LOINC"],
  ["http://snomed.info/sct", "SNOMED CT"],
  ["http://unitsofmeasure.org", "UCUM"],
  ["http://www.nlm.nih.gov/research/umls/rxnorm", "RxNorm"],
  ["http://www.ama-assn.org/go/cpt", "CPT"],
  ["http://hl7.org/fhir/sid/cvx", "CVX"],
  ["http://hl7.org/fhir/sid/ndc", "NDC"],
  ["http://hl7.org/fhir/sid/icd-10", "ICD-10"],
  ["http://hl7.org/fhir/sid/icd-10-cm", "ICD-10-CM"],
  ["http://www.whocc.no/atc", "ATC"],
  ["http://dicom.nema.org/resources/ontology/DCM", "DICOM"],
  ["urn:ietf:bcp:47", "BCP 47"],
  ["urn:iso:std:iso:3166", "ISO 3166"],
]);

/** As plain text. */
export function systemName(system: string, ctx: Context): string {
  if (!system) return "";
  return systemNames.get(system) ?? ctx.get(definitionAt, system)?.title ?? system.replace(/^https?:\/\/(www\.)?/, "");
}
