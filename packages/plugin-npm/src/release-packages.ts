import { type Context, defineTask, type GuideEntry, type SiteDownload } from "@fcc/core";
import {
  cloneJson,
  isObject,
  type JsonObject,
  type Resource,
  releaseVersions,
  splitCanonical,
  walkResource,
} from "@fcc/fhir";
import { filesOf, membersOf, type PackageFile } from "./contents.ts";
import { manifestOf } from "./manifest.ts";
import { usesDifference } from "./release-differences.ts";
import { tarball } from "./tarball.ts";

// R4 and R4B are so alike that most guides serve both, and the IG Publisher offers a package for each (R4ToR4BAnalyser).

const releases = ["r4", "r4b"] as const;
type Release = (typeof releases)[number];

const coreDefinition = /^http:\/\/hl7\.org\/fhir\/[A-Z]\w+\/[^/]+$/;

function isExcluded({ config }: Context, release: Release, { key, url }: GuideEntry): boolean {
  return config.parameters[`${release}-exclusion`]?.some((name) => name === key || name === url) ?? false;
}

function isAvailable(ctx: Context, release: Release): boolean {
  if (ctx.target.release === release) return true;
  if (!releases.some((other) => other === ctx.target.release)) return false;
  return ctx.entries().every((entry) => isExcluded(ctx, release, entry) || !ctx.get(usesDifference, entry.key));
}

/** With `fhirVersion`s and pins of core definitions that name the given release. */
function relabelled(ctx: Context, resource: Resource, fhir: string): Resource {
  const own = ctx.target.fhir;
  if (fhir === own) return resource;
  const copy = cloneJson(resource);
  walkResource(copy, ctx.types, ({ value, property, parent, index }) => {
    const replace = (next: string): void => {
      if (index === undefined) parent[property.name] = next;
      else (parent[property.name] as string[])[index] = next;
    };
    if (property.type === "canonical") {
      const { url } = splitCanonical(String(value));
      if (coreDefinition.test(url) && value === `${url}|${own}`) replace(`${url}|${fhir}`);
    } else if (property.name === "fhirVersion" && value === own) {
      replace(fhir);
      // A generated narrative would go on naming the old release.
      if (isObject(parent.text) && parent.text.status === "generated") delete parent.text;
    }
  });
  return copy;
}

function guideFor(guide: Resource, packageId: string, excluded: Set<string>): Resource {
  const { definition } = guide;
  if (!isObject(definition) || !Array.isArray(definition.resource)) return { ...guide, packageId };
  const listed = definition.resource as { reference?: { reference?: string } }[];
  const kept = listed.filter(({ reference }) => !excluded.has(reference?.reference ?? ""));
  return { ...guide, packageId, definition: { ...definition, resource: kept.length > 0 ? kept : undefined } };
}

function filesFor(ctx: Context, release: Release): PackageFile[] {
  const [name, fhir] = [`${ctx.config.id}.${release}`, releaseVersions[release]];
  const excluded = new Set(ctx.entries().flatMap((entry) => (isExcluded(ctx, release, entry) ? [entry.key] : [])));
  const members = membersOf(ctx)
    .filter(({ entry }) => !excluded.has(entry.key))
    .map(({ entry, resource }) => {
      const content = entry.url === ctx.config.guide.url ? guideFor(resource, name, excluded) : resource;
      return { entry, resource: relabelled(ctx, content, fhir) };
    });

  const manifest = manifestOf(ctx);
  const { [`hl7.fhir.${ctx.target.release}.core`]: _core, ...others } = manifest.dependencies as JsonObject;
  const dependencies = { [`hl7.fhir.${release}.core`]: fhir, ...others };
  return filesOf(ctx, { ...manifest, name, fhirVersions: [fhir], dependencies }, members);
}

/** `package.r4.tgz` and `package.r4b.tgz`. */
export const releasePackages = releases.map(
  (release): SiteDownload<PackageFile[]> => ({
    path: `package.${release}.tgz`,
    available: (ctx) => isAvailable(ctx, release),
    task: defineTask(`npm:files-${release}`, (ctx) => filesFor(ctx, release), { transient: true }),
    encode: tarball,
  }),
);
