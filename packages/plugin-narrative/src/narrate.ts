import type { Context, GuideEntry } from "@fcc/core";
import { narrativeTemplates } from "@fcc/existing";
import { isObject, type JsonObject, listOf, objectsIn, type Resource } from "@fcc/fhir";
import { forbidsNarrative } from "./lookups.ts";
import { describeResource } from "./resource.ts";
import type { Scope } from "./scope.ts";
import { plain, text } from "./xhtml.ts";

export function narrate(resource: Resource, ctx: Context, entry: GuideEntry): Resource | undefined {
  const narrated = withNarrative(resource, ctx, [], entry.exampleOf);
  return narrated === resource ? undefined : (narrated as Resource);
}

/** Whether the parameter `no-narrative` names a resource. Its type or id may be `*`. */
function isExempt({ resourceType, id }: JsonObject, ctx: Context): boolean {
  const names = [`${plain(resourceType)}/${plain(id)}`, `${plain(resourceType)}/*`, `*/${plain(id)}`, "*/*"];
  return ctx.config.parameters["no-narrative"]?.some((name) => names.includes(name.trim())) === true;
}

function withNarrative(resource: JsonObject, ctx: Context, nearby: Scope["nearby"], exampleOf?: string): JsonObject {
  if (isExempt(resource, ctx)) return withoutNarrative(resource);
  if (resource.resourceType === "Bundle") return withNarratedEntries(resource, ctx, nearby);
  const written = resource.text ?? {};
  if (!isObject(written) || written.div !== undefined) return resource;
  if (ctx.types.shape(plain(resource.resourceType))?.get("text")?.type !== "Narrative") return resource;
  const profiles = [exampleOf, ...listOf(isObject(resource.meta) ? resource.meta.profile : undefined)].map(plain);
  if (profiles.some((profile) => profile && ctx.get(forbidsNarrative, profile))) return resource;

  const contained = new Map(objectsIn(resource.contained).map((item) => [`#${plain(item.id)}`, item]));
  const scope: Scope = { ctx, nearby: [contained.set("#", resource), ...nearby], brief: false, showsExtensions: false };
  const template = ctx.get(narrativeTemplates, plain(resource.resourceType).toLowerCase());
  const own =
    template && (require("./templates.ts") as typeof import("./templates.ts")).fromTemplate(template, resource, scope);
  const body = own || describeResource(resource, scope);
  const language = text(resource.language);
  const div = `<div xmlns="http://www.w3.org/1999/xhtml"${language && ` lang="${language}" xml:lang="${language}"`}>${body}</div>`;
  return withText(resource, { status: own || scope.showsExtensions ? "extensions" : "generated", ...written, div });
}

/** As in the IG Publisher, `no-narrative` also removes one that is written. */
function withoutNarrative(resource: JsonObject): JsonObject {
  const { text: written, ...rest } = resource;
  return isObject(written) ? rest : resource;
}

/** Puts `text` where the definition has it. */
function withText(resource: JsonObject, narrative: JsonObject): JsonObject {
  const before = Object.entries(resource).filter(([key]) =>
    /^_?(resourceType|id|meta|implicitRules|language)$/.test(key),
  );
  return Object.assign({ ...Object.fromEntries(before), text: narrative, ...resource }, { text: narrative });
}

/** A Bundle has no narrative, but its entries do. A signed one must not change. */
function withNarratedEntries(bundle: JsonObject, ctx: Context, outer: Scope["nearby"]): JsonObject {
  if (bundle.signature || !Array.isArray(bundle.entry)) return bundle;
  const members = new Map<string, JsonObject>();
  for (const { fullUrl, resource } of objectsIn(bundle.entry)) {
    if (!isObject(resource)) continue;
    members.set(plain(fullUrl), resource).set(`${plain(resource.resourceType)}/${plain(resource.id)}`, resource);
  }
  const entry = bundle.entry.map((item) =>
    isObject(item) && isObject(item.resource)
      ? { ...item, resource: withNarrative(item.resource, ctx, [members, ...outer]) }
      : item,
  );
  return { ...bundle, entry };
}
