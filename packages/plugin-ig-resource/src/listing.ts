import { type Context, defineTask, type GuideEntry, type ResourceConfig } from "@fcc/core";
import { hasAuthoredList, placeInConfig } from "@fcc/existing";
import { isObject, type JsonObject, objectsIn, present, splitCanonical } from "@fcc/fhir";
import { keyOf, reportUnknown, urlOf } from "./config-names.ts";
import { inDefinitionOrder, r5Extension } from "./elements.ts";
import { problems } from "./problems.ts";

const formatExtension = "http://hl7.org/fhir/tools/StructureDefinition/implementationguide-resource-format";
const exampleElements = ["exampleBoolean", "exampleCanonical", "isExample"];

interface Summary {
  name: string;
  description?: string;
  /** The profile that it is an example of. */
  profile?: string;
  /** The media type of the logical model's instance that a Binary holds. */
  format?: string;
}

// A task of its own, so that most edits to a resource leave the ImplementationGuide alone.
const summary = defineTask("ig-resource:summary", (ctx, key): Summary | undefined => {
  const [entry, source] = [ctx.entry(key), ctx.source(key)];
  if (!entry || !source) return undefined;
  const { title, description } = ctx.describe(key);
  const claimed = Array.isArray(source.meta?.profile) ? source.meta.profile : [];
  const profile = entry.example ? profileAmong([...claimed, entry.exampleOf], ctx) : undefined;
  const wraps = entry.resourceType === "Binary" && profile && ctx.resolve(profile)?.type !== "Binary";
  return present({ name: title, description, profile, format: wraps ? String(source.contentType) : undefined });
});

/** The first that the guide defines, else the first that a dependency does. */
function profileAmong(candidates: unknown[], ctx: Context): string | undefined {
  const urls = candidates.filter((url) => typeof url === "string");
  const found =
    urls.find((url) => ctx.lookup(url, "StructureDefinition")?.guide) ??
    urls.find((url) => ctx.lookup(url, "StructureDefinition"));
  return found && splitCanonical(found).url;
}

function elementFor(entry: GuideEntry, known: Summary, configured: ResourceConfig, ctx: Context): JsonObject {
  const { example = entry.example, otherProfiles = [], fhirVersion, groupingId, extension = [] } = configured;
  const first = typeof example === "string" ? example : example && known.profile;
  const profiles = first ? [first, ...otherProfiles].map((name) => urlOf(name, ctx)) : [];
  const hasFormat = extension.some(({ url }) => url?.endsWith("/implementationguide-resource-format"));
  const extensions = [
    ...extension,
    ...(known.format && !hasFormat ? [{ url: formatExtension, valueCode: known.format }] : []),
  ];
  const common = {
    reference: { reference: entry.key },
    fhirVersion,
    name: configured.name ?? known.name,
    description: configured.description ?? (hasAuthoredList(ctx) ? known.description?.trim() : known.description),
    groupingId,
  };
  // To an authored list the Publisher adds no flag.
  const isExample = hasAuthoredList(ctx) ? undefined : example !== false;
  if (ctx.target.release === "r5") {
    return present({ ...common, extension: extensions, isExample, profile: profiles });
  }
  const further = profiles
    .slice(1)
    .map((valueCanonical) => r5Extension("definition.resource.profile", { valueCanonical }));
  const flag = profiles[0] ? { exampleCanonical: profiles[0] } : { exampleBoolean: isExample };
  return present({ ...common, extension: [...extensions, ...further], ...flag });
}

/** An authored element keeps what it says, and gains what it leaves out. */
function merged(authored: JsonObject, made: JsonObject = {}): JsonObject {
  const saysExample = exampleElements.some((name) => name in authored);
  const added = Object.entries(made).filter(
    ([name]) => !saysExample || ![...exampleElements, "profile"].includes(name),
  );
  return { ...Object.fromEntries(added), ...authored };
}

/** The config's `resources` by key. Those that the authored list has too are reported there. */
function configuredResources(authored: Set<unknown>, ctx: Context): Map<string, ResourceConfig> {
  const byKey = new Map<string, ResourceConfig>();
  for (const [name, settings] of Object.entries(ctx.config.resources)) {
    const key = keyOf(name, ctx);
    if (key) byKey.set(key, settings);
    else if (!settings.omit && !authored.has(name)) reportUnknown('"resources"', name, ctx, true);
  }
  return byKey;
}

/** Each member's group, in the order in which the groups list them. */
function membership(configured: Map<string, ResourceConfig>, ctx: Context): Map<string, string> {
  const groupOf = new Map<string, string>();
  for (const { id, resources = [] } of ctx.config.groups) {
    for (const name of resources) {
      const key = keyOf(name, ctx);
      if (!key) {
        reportUnknown(`The group "${id}"`, name, ctx);
        continue;
      }
      const first = groupOf.get(key) ?? configured.get(key)?.groupingId ?? id;
      if (first !== id) ctx.report(problems["two-groups"]({ key, first, second: id }), placeInConfig(name, ctx));
      groupOf.set(key, id);
    }
  }
  return groupOf;
}

/** SUSHI's order: the first of these that holds every resource, else by name. */
function inOrder(elements: Map<string, JsonObject>, orders: Map<string, unknown>[]): JsonObject[] {
  const order = orders.find((keys) => elements.keys().every((key) => keys.has(key)));
  if (order) return [...order.keys()].map((key) => elements.get(key)).filter(isObject);
  const named = [...elements.values()].map((element) => ({ element, name: String(element.name).toUpperCase() }));
  return named.sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name)).map(({ element }) => element);
}

/** `definition.resource` and `definition.grouping`. What is authored comes first, in its own order. */
export function listing(authored: JsonObject, ctx: Context): { resource: JsonObject[]; grouping: JsonObject[] } {
  const written = objectsIn(authored.resource);
  const writtenKeys = written.map(({ reference }) => (isObject(reference) ? reference.reference : undefined));
  const configured = configuredResources(new Set(writtenKeys), ctx);
  const groupOf = membership(configured, ctx);
  const made = new Map<string, JsonObject>();
  for (const entry of ctx.entries()) {
    const settings = configured.get(entry.key) ?? {};
    const isSelf = entry.resourceType === "ImplementationGuide" && entry.id === ctx.config.guide.id;
    const known = isSelf || settings.omit ? undefined : ctx.get(summary, entry.key);
    const groupingId = groupOf.get(entry.key) ?? settings.groupingId;
    if (known) made.set(entry.key, elementFor(entry, known, { ...settings, groupingId }, ctx));
  }
  const kept = written.map((element, at) => {
    const key = writtenKeys[at];
    if (typeof key !== "string") return element;
    const path = `ImplementationGuide.definition.resource[${at}].reference`;
    if (!ctx.entry(key)) reportUnknown("The list of resources", key, ctx, true, { path });
    return merged(element, made.get(key));
  });
  for (const key of writtenKeys) made.delete(String(key));
  const shape = ctx.types.shape("ImplementationGuide", "ImplementationGuide.definition.resource");
  const resource = [...kept, ...inOrder(made, [configured, groupOf])].map((it) => inDefinitionOrder(it, shape));
  return { resource, grouping: groupings(objectsIn(authored.grouping), resource, ctx) };
}

function groupings(authored: JsonObject[], resources: JsonObject[], ctx: Context): JsonObject[] {
  const configured = ctx.config.groups.map(({ id, name, description }) => present({ id, name, description }));
  const declared: JsonObject[] = authored.length > 0 ? authored : configured;
  const undeclared = new Set(resources.map(({ groupingId }) => groupingId).filter(Boolean));
  for (const { id } of declared) undeclared.delete(id);
  return [...declared, ...[...undeclared].map((id) => ({ id, name: id }))];
}
