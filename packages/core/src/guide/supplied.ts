import type { FhirPackage, PackageEntry, Resource } from "@fcc/fhir";
import type { Guide } from "./guide.ts";

const indexed = "id url version name title kind type derivation baseDefinition content supplements".split(" ");

/** What plugins supply through `resolveCanonical`. Each resource appears as a dependency with one entry. */
export class Supplied {
  readonly #entries = new WeakMap<Resource, PackageEntry>();
  readonly #asking = new Set<string>();

  constructor(private readonly guide: Guide) {}

  find(canonical: string, resourceType?: string): PackageEntry | undefined {
    // A plugin may look up the URL that it is asked for, to see whether anything else defines it.
    if (this.#asking.has(canonical)) return undefined;
    this.#asking.add(canonical);
    try {
      const resource = this.guide.driver.first("resolveCanonical", undefined, canonical, this.guide.ctx);
      if (!resource || (resourceType && resource.resourceType !== resourceType)) return undefined;
      return this.#entries.getOrInsertComputed(resource, entryOf);
    } finally {
      this.#asking.delete(canonical);
    }
  }
}

function entryOf(resource: Resource): PackageEntry {
  const manifest = { name: "resolveCanonical", version: "0.0.0" };
  const holder: FhirPackage = {
    ...manifest,
    manifest,
    dir: "",
    role: "automatic",
    foundIn: "plugin",
    dependsOn: [],
    requestedAs: [],
    entries: () => [entry],
    read: () => resource,
    pageOf: () => undefined,
  };
  const fields = indexed.filter((key) => typeof resource[key] === "string").map((key) => [key, resource[key]]);
  const entry = { ...Object.fromEntries(fields), resourceType: resource.resourceType, file: "", package: holder };
  return entry;
}
