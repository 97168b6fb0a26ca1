import { type Context, defineTask, type GuideEntry, type SiteDownload } from "@fcc/core";
import { cloneJson, isObject, type JsonObject, type Resource, walkResource } from "@fcc/fhir";
import { filesOf, membersOf, type PackageFile } from "./contents.ts";
import { manifestOf } from "./manifest.ts";
import { usesDifference } from "./release-differences.ts";
import { tarball } from "./tarball.ts";

// R4 and R4B are so alike that most guides serve both, and the IG Publisher offers a package for each.

const versions = { r4: "4.0.1", r4b: "4.3.0" };
type Release = keyof typeof versions;

const corePin = /^(http:\/\/hl7\.org\/fhir\/[A-Z]\w+\/[^/|]+)\|(.+)$/;

function isExcluded({ config }: Context, release: Release, { key, url }: GuideEntry): boolean {
  return config.parameters[`${release}-exclusion`]?.some((name) => name === key || name === url) ?? false;
}

function isAvailable(ctx: Context, release: Release): boolean {
  if (ctx.target.release === release) return true;
  if (!(ctx.target.release in versions)) return false;
  return ctx.entries().every((entry) => isExcluded(ctx, release, entry) || !ctx.get(usesDifference, entry.key));
}

/** A copy whose `fhirVersion`s and pins of core definitions name another release. */
function relabelled(ctx: Context, resource: Resource, fhir: string): Resource {
  const copy = cloneJson(resource);
  walkResource(copy, ctx.types, ({ value, property, parent, index }) => {
    const [, url, pinned] = (property.type === "canonical" && corePin.exec(String(value))) || [];
    const isLabel = property.name === "fhirVersion" && value === ctx.target.fhir;
    if (!isLabel && pinned !== ctx.target.fhir) return;
    // A generated narrative would go on naming the old release.
    if (isLabel && value !== fhir && isObject(parent.text) && parent.text.status === "generated") delete parent.text;
    const next = isLabel ? fhir : `${url}|${fhir}`;
    if (index === undefined) parent[property.name] = next;
    else (parent[property.name] as string[])[index] = next;
  });
  return copy;
}

function twinFiles(ctx: Context, release: Release): PackageFile[] {
  const [name, fhir] = [`${ctx.config.id}.${release}`, versions[release]];
  const excluded = new Set(ctx.entries().flatMap((entry) => (isExcluded(ctx, release, entry) ? [entry.key] : [])));
  const members = membersOf(ctx)
    .filter(({ entry }) => !excluded.has(entry.key))
    .map(({ entry, resource }) => ({ entry, resource: relabelled(ctx, resource, fhir) }));

  const guide = members.find(({ entry }) => entry.url === ctx.config.guide.url)?.resource;
  if (guide) guide.packageId = name;
  if (isObject(guide?.definition) && Array.isArray(guide.definition.resource)) {
    const listed = guide.definition.resource as { reference?: { reference?: string } }[];
    const kept = listed.filter(({ reference }) => !excluded.has(reference?.reference ?? ""));
    guide.definition.resource = kept.length > 0 ? kept : undefined;
  }

  const manifest = manifestOf(ctx);
  const { [`hl7.fhir.${ctx.target.release}.core`]: _core, ...others } = manifest.dependencies as JsonObject;
  const dependencies = { [`hl7.fhir.${release}.core`]: fhir, ...others };
  return filesOf(ctx, { ...manifest, name, fhirVersions: [fhir], dependencies }, members);
}

/** `package.r4.tgz` and `package.r4b.tgz`. */
export const twins = (Object.keys(versions) as Release[]).map(
  (release): SiteDownload<PackageFile[]> => ({
    path: `package.${release}.tgz`,
    available: (ctx) => isAvailable(ctx, release),
    task: defineTask(`npm:files-${release}`, (ctx) => twinFiles(ctx, release), { transient: true }),
    encode: tarball,
  }),
);
