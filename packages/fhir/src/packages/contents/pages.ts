import { readFileSync } from "node:fs";
import { join } from "node:path";
import { isObject } from "../../decimal.ts";
import type { JsonObject } from "../../resource.ts";
import type { PackageEntry } from "../package-set.ts";

export const specInternals = "other/spec.internals";

/** Canonical URL to page, as the package's publisher recorded it. */
export function publishedPaths(dir: string): JsonObject {
  try {
    const { paths } = JSON.parse(readFileSync(join(dir, specInternals), "utf8").replace(/^\uFEFF/, ""));
    return isObject(paths) ? paths : {};
  } catch {
    return {};
  }
}

const typesByPage = {
  "metadatatypes.html": [
    "ContactDetail",
    "Contributor",
    "DataRequirement",
    "Expression",
    "ParameterDefinition",
    "RelatedArtifact",
    "TriggerDefinition",
    "UsageContext",
  ],
  "references.html": ["Reference"],
  "extensibility.html": ["Extension"],
  "resource.html": ["Meta"],
};
const typesWithOwnPage = new Set([
  "BackboneElement",
  "Dosage",
  "Element",
  "ElementDefinition",
  "MarketingStatus",
  "Narrative",
  "Population",
  "ProdCharacteristic",
  "ProductShelfLife",
  "SubstanceAmount",
]);

function coreStructurePage({ id = "", kind, type, derivation }: PackageEntry): string {
  const ownPage = `${id.toLowerCase()}.html`;
  if (derivation === "constraint" && type !== "Quantity")
    return type === "Extension" ? `extension-${ownPage}` : ownPage;
  if (kind !== "primitive-type" && kind !== "complex-type") return ownPage;
  if (id === "xhtml") return "narrative.html#xhtml";
  if (typesWithOwnPage.has(id)) return `${ownPage}#${id}`;
  const page = Object.entries(typesByPage).find(([, types]) => types.includes(id))?.[0];
  return `${page ?? "datatypes.html"}#${id}`;
}

/** The page of a definition in the FHIR specification, whose names differ from a guide's. */
export function corePage(entry: PackageEntry): string {
  const { resourceType, id = "" } = entry;
  if (resourceType === "StructureDefinition") return coreStructurePage(entry);
  if (resourceType === "SearchParameter") return "searchparameter-registry.html";
  const table = /^(v[23])-(.+)$/.exec(id);
  if (table && (resourceType === "CodeSystem" || resourceType === "ValueSet")) {
    const [, standard, name = ""] = table;
    if (standard === "v2") return `v2/${name.split("-").reverse().join("/")}/index.html`;
    return `v3/${name}/${resourceType === "CodeSystem" ? "cs" : "vs"}.html`;
  }
  const stem = resourceType === "OperationDefinition" ? "operation" : resourceType;
  return `${stem}-${id}.html`.toLowerCase();
}
