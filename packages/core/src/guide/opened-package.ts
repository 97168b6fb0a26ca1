import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  type FhirPackage,
  isObject,
  objectsIn,
  parseExact,
  type Resource,
  releaseOf,
  releaseVersions,
  textsIn,
} from "@fcc/fhir";
import { isLink } from "../boundary.ts";
import type { ResolvedConfig, ResourceConfig, Target } from "../contract/config.ts";
import type { Plugin } from "../contract/plugin.ts";
import type { Emitted } from "./directory.ts";
import type { Guide } from "./guide.ts";

/** What it takes to show a package as a guide. */
export interface OpenedPackage {
  config: ResolvedConfig;
  target: Target;
  packages: Guide["packages"];
  resources: Emitted[];
}

/** The hooks that answer questions. Those that change resources ran when the package was built. */
const readingHooks = ["snapshot", "afterSnapshot", "validate", "resolveCanonical", "expandValueSet", "validateCode"];

/** A snapshot that is made again without one of its dependencies would be poorer than the one in the package. */
const keepsSnapshots: Plugin = {
  name: "published-snapshots",
  snapshot: (definition) => (definition.snapshot?.element?.length ? definition : undefined),
};

export async function readPackage(guide: Guide, name: string, version: string): Promise<OpenedPackage> {
  const load = async (target: Target): Promise<{ target: Target; packages: Guide["packages"]; own: FhirPackage }> => {
    const packages = await guide.loadPackages(target);
    const own = packages.all.find(({ requestedAs }) => requestedAs.includes(`${name}#${version}`));
    const lacking = packages.missing.find(({ role }) => role === "core" || role === "declared");
    if (own && !lacking) return { target, packages, own };
    const what = lacking?.version.startsWith("file:")
      ? "The package"
      : `${lacking?.name ?? name}#${lacking?.version ?? version}`;
    throw new Error(`${what} cannot be had. ${lacking?.reason ?? ""}`.trim());
  };
  let { target, packages, own } = await load({ ...guide.target, deps: [{ name, version }] });
  const stated = textsIn(own.manifest.fhirVersions ?? own.manifest["fhir-version-list"]);
  if (stated.length > 0 && !stated.some((fhir) => releaseOf(fhir) === target.release)) {
    const release = stated.map(releaseOf).find(Boolean);
    if (!release)
      throw new Error(`${own.name}#${own.version} is for FHIR ${stated.join(", ")}, which fcc cannot read.`);
    ({ target, packages, own } = await load({ ...target, release, fhir: releaseVersions[release] }));
  }

  const resources = [...definitionsIn(own), ...examplesIn(own, guide)].filter(({ resource }) => resource.id);
  const described = resources.find(
    ({ resource, example }) => resource.resourceType === "ImplementationGuide" && !example,
  )?.resource;
  const plugins = guide.config.plugins.map((plugin) => ({
    name: plugin.name,
    fallback: plugin.fallback,
    ...Object.fromEntries(Object.entries(plugin).filter(([key]) => readingHooks.includes(key))),
  }));
  const isWhole = packages.missing.every(({ role }) => role === "automatic");
  const canonical = own.manifest.canonical ?? guide.config.canonical;
  const config: ResolvedConfig = {
    ...guide.config,
    id: own.name,
    version: own.version,
    canonical,
    title: own.manifest.title ?? own.name,
    guide: { id: described?.id ?? own.name, url: String(described?.url ?? canonical) },
    targets: [target],
    sources: [],
    resources: listingOf(described),
    suppress: [],
    plugins: isWhole ? plugins : [keepsSnapshots, ...plugins],
  };
  return { config, target, packages, resources };
}

function definitionsIn(own: FhirPackage): Emitted[] {
  return own.entries().map((entry) => ({ resource: own.read(entry) }));
}

/** A package's index leaves out its examples. */
function examplesIn({ dir }: FhirPackage, { boundary }: Guide): Emitted[] {
  const folder = join(dir, "example");
  const files = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
  return files
    .filter((file) => /^[^.].*\.json$/.test(file.name) && !file.isDirectory())
    .map((file) => join(folder, file.name))
    .sort()
    .flatMap((file) => {
      if ([folder, file].some(isLink) && boundary.refusal(file)) return [];
      try {
        const resource = parseExact(readFileSync(file, "utf8").replace(/^\uFEFF/, ""));
        return isObject(resource) && typeof resource.resourceType === "string"
          ? [{ resource: resource as Resource, example: true }]
          : [];
      } catch (cause) {
        throw new Error(`${file} is damaged.`, { cause });
      }
    });
}

/** Which resources the package's ImplementationGuide calls examples, and of what. */
function listingOf(described: Resource | undefined): Record<string, ResourceConfig> {
  const listed = objectsIn(objectsIn(described?.definition)[0]?.resource).flatMap((item) => {
    const [profile, ...otherProfiles] = textsIn(item.exampleCanonical ?? item.profile);
    const example = profile ?? item.exampleBoolean ?? item.isExample;
    return example === undefined ? [] : [[objectsIn(item.reference)[0]?.reference, { example, otherProfiles }]];
  });
  return Object.fromEntries(listed);
}
