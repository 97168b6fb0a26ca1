import { type Context, defineTask, type GuideEntry } from "@fcc/core";
import { parameter } from "@fcc/existing";
import { cloneJson, objectsIn, type Resource, type Visit, walkResource } from "@fcc/fhir";
import { isCanonical, publishedVersion, versionedUrls } from "./stamping.ts";

interface Pin {
  resourceType: string;
  url: string;
  version: string;
}

const manifestNames: Record<string, string> = { CodeSystem: "system-version", ValueSet: "default-valueset-version" };

/** The version that a bare URL means, if `pin-canonicals` wants it stated. */
function pinFor(url: string, ctx: Context): Pin | undefined {
  const found = /[|#]/.test(url) ? undefined : ctx.lookup(url);
  // A code system that is only named there has a version that says nothing about its codes.
  if (!found || found.dependency?.content === "not-present") return undefined;
  const version = found.guide ? publishedVersion(found.guide, ctx) : found.dependency.version;
  if (!version) return undefined;
  const { resourceType } = found.guide ?? found.dependency;
  const hasRival = (): boolean =>
    ctx.packages
      .versionsOf(url)
      .some((it) => it.resourceType === resourceType && it.version && it.version !== version) ||
    ctx.get(versionedUrls).includes(url);
  return parameter(ctx.config, "pin-canonicals") === "pin-all" || hasRival()
    ? { resourceType, url, version }
    : undefined;
}

function eachPin(resource: Resource, ctx: Context, use: (pin: Pin, at: Visit) => void, withSystems = false): void {
  walkResource(resource, ctx.types, (at) => {
    const { name, type, element } = at.property;
    // A fixed value is what instances must have, and the snapshot is made afresh.
    if (/^(fixed|pattern)[A-Z]|^snapshot$/.test(name)) return false;
    const isSystem = withSystems && element.path === "ValueSet.compose.include.system" && !at.parent.version;
    const pin = (type === "canonical" || isSystem) && typeof at.value === "string" && pinFor(at.value, ctx);
    if (pin) use(pin, at);
  });
}

const pinsOf = defineTask("ig-resource:pins", (ctx, key) => {
  const pins: Pin[] = [];
  const source = ctx.source(key);
  if (source) eachPin(source, ctx, (pin) => pins.push(pin), true);
  return pins;
});

/** The Parameters resource that `pin-manifest` names, with every pin that it does not already have. */
function withAllPins(manifest: Resource, ctx: Context): Resource {
  const own = objectsIn(manifest.parameter);
  const stated = new Set(own.map((it) => String(it.valueUri ?? it.valueCanonical ?? it.valueString).split("|")[0]));
  const pins = ctx
    .entries()
    .filter((entry) => isCanonical(entry, ctx) && entry.resourceType !== "ImplementationGuide")
    .flatMap(({ key }) => ctx.get(pinsOf, key))
    .filter(({ url }) => !stated.has(url));
  const added = [...new Map(pins.map((pin) => [pin.url, pin])).values()]
    .sort((a, b) => (a.url < b.url ? -1 : 1))
    .map(({ resourceType, url, version }) => ({
      name: manifestNames[resourceType] ?? "default-canonical-version",
      valueUri: `${url}|${version}`,
    }));
  return added.length > 0 ? { ...manifest, parameter: [...own, ...added] } : manifest;
}

/** Follows `pin-canonicals`: versions go on a canonical resource's references, or else into the `pin-manifest`. */
export function pinned(resource: Resource, entry: GuideEntry, ctx: Context): Resource {
  if (!["pin-all", "pin-multiples"].includes(parameter(ctx.config, "pin-canonicals") ?? "")) return resource;
  const manifest = parameter(ctx.config, "pin-manifest");
  if (manifest) return entry.key === `Parameters/${manifest}` ? withAllPins(resource, ctx) : resource;
  if (!isCanonical(entry, ctx)) return resource;
  const copy = cloneJson(resource);
  eachPin(copy, ctx, ({ url, version }, { parent, property, index }) => {
    if (index === undefined) parent[property.name] = `${url}|${version}`;
    else (parent[property.name] as string[])[index] = `${url}|${version}`;
  });
  return copy;
}
