import { type Context, defineTask, type GuideEntry } from "@fcc/core";
import { isCanonicalType, isPublisherGuide, parameter } from "@fcc/existing";
import { type Extension, extensionsOf, type JsonObject, objectsIn, type Resource } from "@fcc/fhir";
import { inDefinitionOrder } from "./elements.ts";
import { inheritedStatus } from "./status.ts";

type Policy = "overwrite" | "fill" | "leave";

/** What `apply-<name>` and `default-<name>` say. As in HL7's base template, the first is on unless it is set. */
function policyFor(name: string, ctx: Context): Policy {
  if (parameter(ctx.config, `apply-${name}`) !== "false") return "overwrite";
  return parameter(ctx.config, `default-${name}`) === "true" ? "fill" : "leave";
}

/** Whether resources of this type have a publisher, a version and so on. */
export function isCanonical(entry: GuideEntry, ctx: Context): boolean {
  return ctx.types.shape(entry.resourceType) ? isCanonicalType(entry.resourceType, ctx.types) : entry.url !== undefined;
}

/** The URLs that the guide defines in several versions. Stamping one version on them would make them duplicates. */
export const versionedUrls = defineTask("ig-resource:versioned-urls", (ctx) => {
  const byUrl = Map.groupBy(ctx.entries(), ({ url }) => url);
  return [...byUrl].flatMap(([url, entries]) => (url && entries.length > 1 ? [url] : []));
});

/** The version that a resource is published with. It is known without the resource, so that two can pin each other. */
export function publishedVersion({ url = "", version }: GuideEntry, ctx: Context): string | undefined {
  const policy = policyFor("version", ctx);
  if (version === undefined) return policy === "leave" ? undefined : ctx.config.version;
  return policy === "overwrite" && !ctx.get(versionedUrls).includes(url) ? ctx.config.version : version;
}

export function withYear(copyright: unknown, ctx: Context): unknown {
  if (typeof copyright !== "string" || !copyright.includes("{{{year}}}")) return copyright;
  return copyright.replaceAll("{{{year}}}", ctx.date()?.slice(0, 4) ?? "{{{year}}}");
}

/** A canonical resource with the guide's metadata. */
export function stamped(resource: Resource, entry: GuideEntry, ctx: Context): Resource {
  if (!isCanonical(entry, ctx)) return resource;
  const { guide, publisher } = ctx.config;
  const shape = ctx.types.shape(resource.resourceType);
  const result = { ...resource };
  const set = (name: string, value: unknown, policy: Policy = "fill"): void => {
    if (value === undefined || policy === "leave" || (shape && !shape.has(name))) return;
    // Without a URL, as a NamingSystem is, it describes something that is not the guide's to claim.
    const overwrites = policy === "overwrite" && resource.url !== undefined;
    if (overwrites || (result[name] === undefined && result[`_${name}`] === undefined)) result[name] = value;
  };
  set("url", entry.url);
  set("version", publishedVersion(entry, ctx), "overwrite");
  set("status", "draft");
  set("publisher", publisher, policyFor("publisher", ctx));
  set("contact", guide.contact, policyFor("contact", ctx));
  set("jurisdiction", guide.jurisdiction, policyFor("jurisdiction", ctx));
  set("useContext", guide.useContext, policyFor("context", ctx));
  // A resource's own copyright is often a third party's notice, which must stay.
  if (policyFor("copyright", ctx) !== "leave") set("copyright", guide.copyright);
  if (result.copyright) result.copyright = withYear(result.copyright, ctx);
  if (resource.date === undefined) set("date", ctx.date());
  if (resource.resourceType === "StructureDefinition")
    set("fhirVersion", ctx.target.fhir, isPublisherGuide(ctx.config) ? "overwrite" : "fill");
  set("extension", stampedExtensions(resource, entry, ctx), "overwrite");
  return inDefinitionOrder(result, shape);
}

/** The resource's extensions with the guide's work group, standards status and maturity, if that changes them. */
function stampedExtensions(resource: Resource, entry: GuideEntry, ctx: Context): JsonObject[] | undefined {
  const before = objectsIn(resource.extension);
  if (entry.example || (resource.extension !== undefined && !Bun.deepEquals(resource.extension, before)))
    return undefined;
  const [[own], [group]] = [resource, ctx.config.guide].map((owner) =>
    extensionsOf(owner, "structuredefinition-wg"),
  ) as [Extension[], Extension[]];
  const policy = group ? policyFor("wg", ctx) : "leave";
  const extensions: JsonObject[] = [
    ...before.map((extension) => (extension === own && group && policy === "overwrite" ? group : extension)),
    ...(group && !own && policy !== "leave" ? [group] : []),
    ...inheritedStatus(resource, ctx),
  ];
  return extensions.length > 0 ? extensions : undefined;
}
