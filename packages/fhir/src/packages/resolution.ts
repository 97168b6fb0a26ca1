import { splitCanonical } from "../canonical.ts";
import type { FhirRelease } from "../resource.ts";
import type { LoadedPackage } from "./loaded-package.ts";
import type { MissingPackage, PackageEntry, PackageSet, Template } from "./package-set.ts";
import { compareVersions, isNearVersion } from "./versions.ts";

/** R4 and R4B carry old copies of HL7's terminology, whose versions (`2018-08-12`) look newer than today's. */
function isStaleCopy(entry: PackageEntry): boolean {
  if (entry.package.role !== "core") return false;
  return entry.content === "not-present" || (entry.url?.startsWith("http://terminology.hl7.org/") ?? false);
}

/** Core's own types and terminology, which no other package replaces. Its extensions have moved out, so are not. */
function isAuthoritative(entry: PackageEntry): boolean {
  if (entry.resourceType === "StructureDefinition") return entry.derivation !== "constraint";
  return (entry.resourceType === "CodeSystem" || entry.resourceType === "ValueSet") && !isStaleCopy(entry);
}

/** Whether `later`, which was loaded after `earlier`, takes its place. */
function supersedes(later: PackageEntry, earlier: PackageEntry): boolean {
  // A NamingSystem may have the URL of the CodeSystem that it names.
  const rank = (entry: PackageEntry): number =>
    entry.resourceType === "NamingSystem" ? 0 : isStaleCopy(entry) ? 1 : 2;
  if (rank(later) !== rank(earlier)) return rank(later) > rank(earlier);
  // The newer release of one package knows best, even where it has renumbered a resource.
  if (later.package !== earlier.package && later.package.name === earlier.package.name) return true;
  return compareVersions(later.version, earlier.version) >= 0;
}

function latest(entries: readonly PackageEntry[]): PackageEntry | undefined {
  let best: PackageEntry | undefined;
  for (const entry of entries) if (!best || supersedes(entry, best)) best = entry;
  return best;
}

/** Resolves canonical URLs and names among packages. */
export class Packages implements PackageSet {
  readonly core: LoadedPackage | undefined;
  /** By resource type, then by canonical. */
  readonly #found = new Map<string | undefined, Map<string, PackageEntry | undefined>>();
  #byName: Map<string, PackageEntry[]> | undefined;
  #fingerprint: string | undefined;

  constructor(
    readonly all: readonly LoadedPackage[],
    readonly missing: readonly MissingPackage[],
    readonly warnings: readonly string[],
    readonly support: readonly LoadedPackage[] = [],
    readonly missingSupport: readonly MissingPackage[] = [],
    private readonly otherCores: readonly LoadedPackage[] = [],
    readonly template?: Template,
  ) {
    this.core = all.find((loaded) => loaded.role === "core");
  }

  get fingerprint(): string {
    if (!this.#fingerprint) {
      const present = [...this.all, ...this.support].map((it) => [
        it.name,
        it.version,
        it.role,
        it.requestedAs,
        it.manifest,
        it.hash,
      ]);
      const absent = [...this.missing.map((it) => [it.name, it.version, it.role]), ...this.missingSupport];
      this.#fingerprint = Bun.CryptoHasher.hash(
        "sha256",
        JSON.stringify([present, absent, this.otherCores.map(({ name }) => name), this.template]),
        "hex",
      );
    }
    return this.#fingerprint;
  }

  find(canonical: string, resourceType?: string): PackageEntry | undefined {
    const found = this.#found.getOrInsertComputed(resourceType, () => new Map());
    return found.getOrInsertComputed(canonical, () => this.#choose(canonical, resourceType));
  }

  coreOf(release: FhirRelease): LoadedPackage | undefined {
    return this.otherCores.find(({ name }) => name === `hl7.fhir.${release}.core`);
  }

  versionsOf(url: string): readonly PackageEntry[] {
    return this.all.flatMap((loaded) => loaded.withUrl(url));
  }

  named(nameOrId: string): readonly PackageEntry[] {
    if (!this.#byName) {
      this.#byName = new Map();
      for (const entry of this.all.flatMap((loaded) => loaded.entries())) {
        for (const key of entry.id === entry.name ? [entry.id] : [entry.id, entry.name]) {
          if (key === undefined) continue;
          const known = this.#byName.get(key);
          if (known) known.push(entry);
          else this.#byName.set(key, [entry]);
        }
      }
    }
    return this.#byName.get(nameOrId) ?? [];
  }

  #choose(canonical: string, resourceType: string | undefined): PackageEntry | undefined {
    const { url, version } = splitCanonical(canonical);
    const fits = (entry: PackageEntry): boolean => !resourceType || entry.resourceType === resourceType;
    // Asking core first spares most runs the indexes of the other packages.
    const own = this.core?.withUrl(url).findLast((entry) => fits(entry) && isAuthoritative(entry));
    if (own && (!version || own.version === version)) return own;
    const candidates = this.versionsOf(url).filter(fits);
    if (!version) return latest(candidates);
    return (
      latest(candidates.filter((entry) => entry.version === version)) ??
      latest(candidates.filter((entry) => isNearVersion(version, entry.version)))
    );
  }
}
