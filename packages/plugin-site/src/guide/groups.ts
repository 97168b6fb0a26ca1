import { type Context, defineTask, type GuideEntry, label } from "@fcc/core";
import { headingId } from "../html/heading-ids.ts";
import { isOwnGuide } from "../html/links.ts";

/** A section of the list of artifacts. As in the IG Publisher, it is anchored by position and by its heading there. */
export interface Group {
  id: string;
  name: string;
  anchor: string;
  description?: string;
}

/** The standard groups in their order: the kind of resource, what one is called, what many are, and the anchor. */
const kinds: [kind: string, label: string, name: string, anchor: string][] = [
  ["ActorDefinition", "Actor", "Actors", "requirements-actor-definitions"],
  ["Requirements", "Requirements", "Requirements", "requirements-formal-requirements"],
  ["CapabilityStatement", "Capability statement", "Capability statements", "behavior-capability-statements"],
  ["OperationDefinition", "Operation", "Operations", "behavior-operation-definitions"],
  ["MessageDefinition", "Message", "Messages", "behavior-message-definitions"],
  ["SearchParameter", "Search parameter", "Search parameters", "behavior-search-parameters"],
  ["ActivityDefinition", "Activity definition", "Activity definitions", "knowledge-artifacts-activity-definitions"],
  ["Measure", "Measure", "Measures", "knowledge-artifacts-measure"],
  ["PlanDefinition", "Plan definition", "Plan definitions", "knowledge-artifacts-plan-definitions"],
  ["Library", "Library", "Libraries", "knowledge-artifacts-libraries"],
  ["GraphDefinition", "Graph", "Graphs", "structures-graph-definitions"],
  ["logical", "Logical model", "Logical models", "structures-logical-models"],
  ["Questionnaire", "Questionnaire", "Questionnaires", "structures-questionnaires"],
  ["specialization", "Resource definition", "Resource definitions", "structures-resources"],
  ["abstract", "Abstract profile", "Abstract profiles", "structures-abstract-profiles"],
  ["resource", "Resource profile", "Resource profiles", "structures-resource-profiles"],
  ["datatype", "Data type profile", "Data type profiles", "structures-data-type-profiles"],
  ["extension", "Extension", "Extensions", "structures-extension-definitions"],
  ["ValueSet", "Value set", "Value sets", "terminology-value-sets"],
  ["CodeSystem", "Code system", "Code systems", "terminology-code-systems"],
  ["NamingSystem", "Naming system", "Naming systems", "terminology-naming-systems"],
  ["StructureMap", "Structure map", "Structure maps", "terminology-structure-maps"],
  ["ConceptMap", "Concept map", "Concept maps", "terminology-concept-maps"],
  ["TestPlan", "Test plan", "Test plans", "testing-test-plans"],
  ["TestScript", "Test script", "Test scripts", "testing-test-scripts"],
  ["ExampleScenario", "Example scenario", "Example scenarios", "example-example-scenarios"],
  ["example", "Example", "Examples", "example-example-instances"],
  ["other", "Resource", "Other", "other"],
];
const labels = new Map(kinds.map(([kind, one]) => [kind, one]));

const structureKind = defineTask("site:structure-kind", (ctx, key): string => {
  const { kind, type, abstract, derivation } = ctx.transformed(key) ?? { resourceType: "" };
  if (kind === "logical") return "logical";
  if (type === "Extension") return "extension";
  if (derivation === "specialization") return "specialization";
  if (abstract) return "abstract";
  return kind === "resource" ? "resource" : "datatype";
});

export function kindOf(ctx: Context, { key, resourceType, example }: GuideEntry): string {
  if (example) return "example";
  if (resourceType === "StructureDefinition") return ctx.get(structureKind, key);
  return labels.has(resourceType) ? resourceType : "other";
}

/** What sort of thing a resource is, such as `Value set` or `Patient example`. */
export function labelOf(ctx: Context, entry: GuideEntry): string {
  const kind = kindOf(ctx, entry);
  if (kind === "example") return label("{type} example", { type: entry.resourceType });
  return kind === "other" ? entry.resourceType : label(labels.get(kind) as string);
}

/** Where the config's groups list each resource. */
const placements = defineTask(
  "site:placements",
  ({ config }) =>
    new Map(config.groups.flatMap(({ id, resources = [] }) => resources.map((key, at) => [key, { id, at }] as const))),
  { transient: true },
);

export function groupIdOf(ctx: Context, entry: GuideEntry): string {
  const id = ctx.get(placements).get(entry.key)?.id ?? ctx.config.resources[entry.key]?.groupingId;
  return ctx.config.groups.find((group) => group.id === id)?.id ?? `-${kindOf(ctx, entry)}`;
}

/** The resources that are listed as the guide's artifacts. */
export function artifacts(ctx: Context, resourceType?: string): GuideEntry[] {
  return ctx.entries(resourceType).filter((entry) => !isOwnGuide(ctx, entry) && !ctx.config.resources[entry.key]?.omit);
}

/** The groups that have members: the config's, then the standard ones. */
export const groups = defineTask("site:groups", (ctx): Group[] => {
  const used = new Set(artifacts(ctx).map((entry) => groupIdOf(ctx, entry)));
  const own = ctx.config.groups.map(({ id, name, description }, at) => ({
    id,
    name,
    description,
    // Links to it are the same in every language.
    anchor: headingId(ctx.inLanguage(ctx.config.language).config.groups[at]?.name ?? name),
  }));
  return [...own, ...kinds.map(([kind, , name, anchor]) => ({ id: `-${kind}`, name: label(name), anchor }))].filter(
    ({ id }) => used.has(id),
  );
});

export function byTitle(ctx: Context, entries: readonly GuideEntry[]): GuideEntry[] {
  const titled = entries.map((entry) => ({ entry, title: ctx.describe(entry.key).title.toUpperCase() }));
  return titled.sort((a, b) => Number(a.title > b.title) - Number(a.title < b.title)).map(({ entry }) => entry);
}

/** Each group with its members, in the order that the group gives them or else by title. */
export function groupedArtifacts(ctx: Context): (Group & { members: GuideEntry[] })[] {
  const placed = ctx.get(placements);
  const position = ({ key }: GuideEntry): number => placed.get(key)?.at ?? placed.size;
  const sorted = byTitle(ctx, artifacts(ctx)).sort((a, b) => position(a) - position(b));
  const members = Map.groupBy(sorted, (entry) => groupIdOf(ctx, entry));
  return ctx.get(groups).map((group) => ({ ...group, members: members.get(group.id) ?? [] }));
}
