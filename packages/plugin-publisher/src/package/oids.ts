import { posix } from "node:path";
import { type Context, defineTask, type GuideEntry } from "@fcc/core";
import { isCanonicalType, parameter, placeInConfig } from "@fcc/existing";
import { inDefinitionOrder, objectsIn, type Resource } from "@fcc/fhir";
import { problems } from "../problems.ts";

const uriSystem = "urn:ietf:rfc:3986";

/** Their nodes under the root count from 11, and any other type has 10 (`PublisherIGLoader.oidNodeForType`). */
const numberedTypes = `ActivityDefinition ActorDefinition CapabilityStatement ChargeItemDefinition Citation CodeSystem
  CompartmentDefinition ConceptMap ConditionDefinition EffectEvidenceSynthesis EventDefinition Evidence EvidenceReport
  EvidenceVariable ExampleScenario GraphDefinition ImplementationGuide Library Measure MessageDefinition NamingSystem
  ObservationDefinition OperationDefinition PlanDefinition Questionnaire Requirements ResearchDefinition
  ResearchElementDefinition RiskEvidenceSynthesis SearchParameter SpecimenDefinition StructureDefinition StructureMap
  SubscriptionTopic TerminologyCapabilities TestPlan TestScript ValueSet`.split(/\s+/);

type Sections = Map<string, Map<string, string>>;

/** Ids have dots, which ini libraries take for nesting. */
function sectionsOf(text: string): Sections {
  const sections: Sections = new Map();
  let section: Map<string, string> | undefined;
  for (const [, title, key, value = ""] of text.matchAll(/^[ \t]*(?:\[(.+)\]|([^;#=\s][^=\n]*)=(.*))/gm)) {
    if (title) section = sections.getOrInsert(title.trim(), new Map());
    else if (key) section?.set(key.trim(), value.trim());
  }
  return sections;
}

function rootOf({ config }: Context): string | undefined {
  const root = parameter(config, "auto-oid-root")?.trim();
  return root && /^[0-2](\.(0|[1-9]\d*))+$/.test(root) ? root : undefined;
}

const hasOid = ({ identifier }: Resource): boolean =>
  objectsIn(identifier).some(({ system, value }) => system === uriSystem && String(value).startsWith("urn:oid:"));

/** Before R5, some canonical resources have no place for an OID, and a ConceptMap has only one. */
function takesOid(resource: Resource, { types }: Context): boolean {
  const property = types.shape(resource.resourceType)?.get("identifier");
  if (!property || !isCanonicalType(resource.resourceType, types)) return false;
  return property.repeats ? !hasOid(resource) : resource.identifier === undefined;
}

const needsOid = defineTask("publisher:needs-oid", (ctx, key) => {
  const source = ctx.source(key);
  return source !== undefined && takesOid(source, ctx);
});

/** `oids.ini` lies beside an authored ImplementationGuide, or else in the root. */
const recorded = defineTask(
  "publisher:recorded-oids",
  (ctx): { file: string; sections: Sections } => {
    const guide = ctx.entry(`ImplementationGuide/${ctx.config.guide.id}`)?.file;
    const places = [guide ? posix.join(posix.dirname(guide), "oids.ini") : "oids.ini", "oids.ini"];
    const file = places.find((place) => ctx.readText(place) !== undefined) ?? (places[0] as string);
    return { file, sections: sectionsOf(ctx.readText(file) ?? "") };
  },
  { transient: true },
);

/** By key, the next free OID for each resource that has none. */
const assigned = defineTask("publisher:assigned-oids", (ctx): Record<string, string> => {
  const { sections } = ctx.get(recorded);
  const taken = new Set([...sections.values()].flatMap((section) => [...section.values()]));
  const last = new Map([...(sections.get("Key") ?? [])].map(([type, count]) => [type, Number(count) || 0]));
  const oids: Record<string, string> = {};
  for (const { key, resourceType, id } of ctx.entries()) {
    const isNew = resourceType !== "ImplementationGuide" && !sections.get(resourceType)?.has(id);
    if (!isNew || !isCanonicalType(resourceType, ctx.types) || !ctx.get(needsOid, key)) continue;
    const node = `${rootOf(ctx)}.${numberedTypes.indexOf(resourceType) + 11}`;
    let count = (last.get(resourceType) ?? 0) + 1;
    while (taken.has(`${node}.${count}`)) count++;
    last.set(resourceType, count);
    oids[key] = `${node}.${count}`;
    taken.add(oids[key]);
  }
  return oids;
});

const oidOf = defineTask("publisher:oid", (ctx, key): string | undefined => {
  const [type = "", id = ""] = key.split("/");
  return ctx.get(recorded).sections.get(type)?.get(id) ?? ctx.get(assigned)[key];
});

export function withOid(resource: Resource, entry: GuideEntry, ctx: Context): Resource {
  const root = rootOf(ctx);
  if (!root || !takesOid(resource, ctx)) return resource;
  const oid = entry.key === `ImplementationGuide/${ctx.config.guide.id}` ? root : ctx.get(oidOf, entry.key);
  if (!oid) return resource;
  const shape = ctx.types.shape(entry.resourceType);
  const added = { system: uriSystem, value: `urn:oid:${oid}` };
  const identifier = shape?.get("identifier")?.repeats ? [...objectsIn(resource.identifier), added] : added;
  return inDefinitionOrder({ ...resource, identifier }, shape);
}

export function checkOids(ctx: Context): void {
  const given = parameter(ctx.config, "auto-oid-root");
  if (given === undefined) return;
  const place = placeInConfig("auto-oid-root", ctx);
  const keys = rootOf(ctx) && Object.keys(ctx.get(assigned));
  if (!keys) ctx.report(problems["bad-oid-root"](given), place);
  else if (keys.length > 0) ctx.report(problems["oid-unrecorded"]({ keys, file: ctx.get(recorded).file }), place);
}

/** The Publisher records new OIDs among the sources. fcc changes no source, so it writes the file for the author to copy. */
export function emitOidFile(ctx: Context): void {
  const added = rootOf(ctx) ? Object.entries(ctx.get(assigned)) : [];
  if (added.length === 0) return;
  const sections = structuredClone(ctx.get(recorded).sections);
  for (const [key, oid] of added) {
    const [type = "", id = ""] = key.split("/");
    sections.getOrInsert("Key", new Map()).set(type, oid.slice(oid.lastIndexOf(".") + 1));
    sections.getOrInsert(type, new Map()).set(id, oid);
  }
  const texts = [...sections].map(
    ([title, section]) => `[${title}]\n${[...section].map((pair) => `${pair.join(" = ")}\n`).join("")}`,
  );
  ctx.emitFile({ path: "oids.ini", content: texts.join("\n") });
}
