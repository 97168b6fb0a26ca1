import { posix } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { pageFolders } from "@fcc/existing";
import { specUrl } from "./links.ts";

/** The specification's pages about no one resource, which definitions point to. */
const generalPages = new Set(
  `async compartmentdefinition comparison conformance-rules datatypes defining-extensions documents dosage element
  elementdefinition ehr-fm event extensibility fhirpath fivews formats genomics graphql http identifier-registry json
  languages lifecycle linked logical mapping-language mappings marketingstatus messaging metadatatypes narrative ns
  operations profiling rdf references request resource resourcelist safety search searchparameter-registry secpriv-module
  security security-labels signatures snomedct snomedct-usage loinc ucum terminologies terminologies-systems
  terminologies-valuesets terminology-service types validation versioning versions workflow xml`.split(/\s+/),
);
const relativeLink = /(\]\(|^ {0,3}\[[^\]\n]+\]:[ \t]*)([a-z][A-Za-z\d-]*)(?=\.html)/gm;

const isSpecPage = defineTask("site:is-spec-page", (ctx, stem): boolean => {
  const own = [...pageFolders.read(ctx.config), "input/images"].flatMap((folder) =>
    ctx.listFiles(posix.join(folder, ".")),
  );
  if (own.some((file) => posix.parse(file).name === stem)) return false;
  const subject = stem.replace(/-(definitions|examples|mappings|operations|profiles|operation-.*)$/, "");
  if (generalPages.has(subject) || /^(extension|valueset|codesystem|operation)-/.test(stem)) return true;
  const definitions = ctx.packages.core?.entries().filter(({ resourceType }) => resourceType === "StructureDefinition");
  return definitions?.some(({ id, kind }) => kind === "resource" && id?.toLowerCase() === subject) ?? false;
});

/**
 * Text that was copied from FHIR's own definitions has their relative links. One to a page that the specification has,
 * and the guide has not, leads there (ProfileUtilities.processRelativeUrls).
 */
export function withSpecLinks(ctx: Context, markdown: string): string {
  if (!markdown.includes(".html")) return markdown;
  return markdown.replace(relativeLink, (whole, opening, stem) =>
    ctx.get(isSpecPage, stem) ? opening + specUrl(ctx, stem) : whole,
  );
}
