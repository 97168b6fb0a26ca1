import type { Handle } from "../sources.ts";
import { type Internal, sushiModule } from "./copy/modules.ts";
import type { Listing, Surroundings } from "./surroundings.ts";

const { Package } = sushiModule("export");
const { InstanceDefinition } = sushiModule("fhirtypes");

const lists = ["profiles", "extensions", "logicals", "resources", "valueSets", "codeSystems", "instances"] as const;
const structureTypes = ["Profile", "Extension", "Logical", "Resource"];

/** Stands for an entity that another computation has exported. */
class Listed {
  constructor(
    readonly handle: Handle,
    readonly listing: Listing,
  ) {
    Object.assign(this, listing.heading);
  }
}

export function listingOf(pkg: Internal, made: Internal): Listing {
  const { id, name, url, version, resourceType, derivation, type, kind, _instanceMeta: meta } = made;
  const _instanceMeta = meta && { name: meta.name, usage: meta.usage };
  return {
    list: lists.find((list) => pkg[list].includes(made)) as Listing["list"],
    heading: meta
      ? {
          id,
          url,
          version,
          resourceType,
          _instanceMeta,
          ...(resourceType === "StructureDefinition" && { derivation, type, kind }),
        }
      : { id, name, url, version },
    metadata: pkg.extractMetadata(made),
  };
}

/**
 * SUSHI's collection of what it has exported, for the export of one entity. Its own lists hold only that entity; the
 * others are asked of the guide when a look-up could mean them.
 */
export class SharedPackage extends Package {
  /** Whether all other entities count as exported, as they do for deferred rules and mappings. */
  late = false;
  /** Whether what is found goes into the output as it is. */
  embedding = false;

  constructor(
    readonly guide: Surroundings,
    readonly handle: Handle,
    readonly tank: Internal,
  ) {
    super(guide.config);
  }

  /** SUSHI exports on demand an entity whose content is `needed`. Otherwise it sees only those whose turn is past. */
  #search(item: unknown, types: string[], firstOnly: boolean, needed: boolean): Internal[] {
    if (typeof item !== "string") return [];
    const handles = this.guide.candidates(item.split("|")[0] as string);
    if (handles.length === 0) return [];
    const demanded = needed ? this.tank.fish(item, ...types)?.sourceInfo.file : undefined;
    const view: Internal = {};
    for (const list of lists) view[list] = this[list];
    for (const handle of handles) {
      if (handle === this.handle || !this.#mayBe(handle, types)) continue;
      const exported = handle === demanded || this.late || this.guide.isExportedBefore(handle, this.handle);
      const listing = exported ? this.guide.listing(handle, needed) : undefined;
      if (listing) view[listing.list] = [...view[listing.list], new Listed(handle, listing)];
    }
    return super.internalFish.call(view, item, types, firstOnly);
  }

  #mayBe(handle: Handle, types: string[]): boolean {
    const kind = handle.slice(0, handle.indexOf(" "));
    if (types.length === 0 || types.includes(kind)) return true;
    const sort = kind === "Instance" ? this.guide.summary(handle).instanceOf : kind;
    if (sort === "StructureDefinition" || structureTypes.includes(kind))
      return types.some((type) => structureTypes.includes(type));
    return (sort === "ValueSet" || sort === "CodeSystem") && types.includes(sort);
  }

  fish(item: unknown, ...types: string[]): Internal {
    const [found] = this.#search(item, types, true, true);
    if (!(found instanceof Listed)) return found;
    const content = this.guide.content(found.handle, false);
    return content && Object.assign(new InstanceDefinition(), content.json, { _instanceMeta: content.instanceMeta });
  }

  fishForFHIR(item: unknown, ...types: string[]): Internal {
    const [found] = this.#search(item, types, true, true);
    return found instanceof Listed ? this.guide.content(found.handle, this.embedding)?.json : found?.toJSON();
  }

  fishForMetadata(item: unknown, ...types: string[]): Internal {
    const [found] = this.#search(item, types, true, false);
    if (found) return this.extractMetadata(found);
    const { packageId, name, id } = this.config;
    if (item && [packageId, name, id].includes(item)) return this.extractImplementationGuideMetadataFromConfig();
  }

  fishAll(item: unknown, ...types: string[]): Internal[] {
    return this.#search(item, types, false, false);
  }

  extractMetadata(found: Internal): Internal {
    return found instanceof Listed ? { ...found.listing.metadata } : super.extractMetadata(found);
  }
}
