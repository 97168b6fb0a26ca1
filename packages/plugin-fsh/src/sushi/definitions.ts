import { extensionValues, type PackageEntry, type PackageSet, type Resource } from "@fcc/fhir";
import { type Internal, library, sushiModule } from "./copy/modules.ts";

/** What SUSHI's package database knows of a resource. */
export interface ResourceInfo {
  resourceType: string;
  id?: string;
  url?: string;
  name?: string;
  version?: string;
  sdKind?: string;
  sdType?: string;
  sdFlavor?: string;
  sdBaseDefinition?: string;
  sdAbstract?: boolean;
  sdImposeProfiles?: unknown[];
  sdCharacteristics?: unknown[];
}

/** A resource that is not written in FSH. */
export interface Definition {
  info: ResourceInfo;
  read(): Resource | undefined;
}

type Heading = Partial<Record<keyof PackageEntry, unknown>> & { resourceType: string };

const text = (value: unknown): string | undefined => (typeof value === "string" && value ? value : undefined);

function flavorOf({ type, baseDefinition, derivation, kind }: Heading): string | undefined {
  if (type === "Extension" && baseDefinition !== "http://hl7.org/fhir/StructureDefinition/Element") return "Extension";
  if (derivation === "constraint") return "Profile";
  if (`${kind}`.includes("type")) return "Type";
  return kind === "resource" ? "Resource" : kind === "logical" ? "Logical" : undefined;
}

function headingInfo(heading: Heading): ResourceInfo {
  const { resourceType, id, url, name, version, kind, type, baseDefinition } = heading;
  const info = { resourceType, id: text(id), url: text(url), name: text(name), version: text(version) };
  if (resourceType !== "StructureDefinition") return info;
  return {
    ...info,
    sdKind: text(kind),
    sdType: text(type),
    sdBaseDefinition: text(baseDefinition),
    sdFlavor: flavorOf(heading),
  };
}

export function infoOf(resource: Resource): ResourceInfo {
  const info = headingInfo(resource);
  if (resource.resourceType !== "StructureDefinition") return info;
  const imposed = extensionValues(resource, "structuredefinition-imposeProfile");
  const isTarget = extensionValues(resource, "http://hl7.org/fhir/tools/StructureDefinition/logical-target");
  const sdCharacteristics = [
    ...extensionValues(resource, "structuredefinition-type-characteristics"),
    ...isTarget.map((value) => value && "can-be-target"),
  ];
  const sdImposeProfiles = imposed.length > 0 ? imposed : undefined;
  return { ...info, sdAbstract: resource.abstract === true, sdImposeProfiles, sdCharacteristics };
}

const fishingOrder = ["Resource", "Logical", "Type", "Profile", "Extension", "ValueSet", "CodeSystem"];

/** Of definitions in load order, those that SUSHI's query gives: by kind, then the last loaded first. */
function select<Item extends Pick<Definition, "info">>(all: Item[], version: string, types?: string[]): Item[] {
  const kindOf = ({ info }: Item): string => info.sdFlavor ?? info.resourceType;
  const rank = (item: Item): number => (fishingOrder.indexOf(kindOf(item)) + 8) % 8;
  return all
    .filter((item) => (!version || item.info.version === version) && (!types?.length || types.includes(kindOf(item))))
    .reverse()
    .sort((a, b) => rank(a) - rank(b));
}

/** The R5 types that SUSHI lets an R4 or R4B guide use. */
const r5Types = [
  "Base",
  "ActorDefinition",
  "Requirements",
  "SubscriptionTopic",
  "TestPlan",
  "CodeableReference",
  "DataType",
];

function r5Definitions(key: string): Definition[] {
  const type = key.replace("http://hl7.org/fhir/StructureDefinition/", "");
  if (!r5Types.includes(type)) return [];
  const resource = { ...library(`./fhirdefs/R5DefsForR4/StructureDefinition-${type}.json`), _timeTraveler: true };
  return [{ info: infoOf(resource), read: () => resource }];
}

const answers = new WeakMap<PackageSet, Map<string, Definition[]>>();

export function findInPackages(packages: PackageSet, item: string, types?: string[]): Definition[] {
  const known = answers.getOrInsertComputed(packages, () => new Map());
  const question = `${types} ${item}`;
  let answer = known.get(question);
  if (answer) return answer;
  const [key = "", ...version] = item.split("|");
  // SUSHI does not load the dependencies of dependencies, so they must not win over anything that it has.
  const order = ({ package: owner }: PackageEntry): number =>
    owner.role === "transitive" ? -1 : packages.all.indexOf(owner);
  const entries = [...new Set([...packages.named(key), ...packages.versionsOf(key)])].sort(
    (a, b) => order(a) - order(b),
  );
  const all = [
    ...(packages.core?.version.startsWith("4.") ? r5Definitions(key) : []),
    ...entries.map((entry) => ({ info: headingInfo(entry), read: () => entry.package.read(entry) })),
  ];
  answer = select(all, version.join("|"), types);
  // Misses are not kept: while an author types, there is no end to them.
  if (all.length > 0) known.set(question, answer);
  return answer;
}

const fullInfos = new WeakMap<Definition, ResourceInfo>();

/** The index of a package tells all but a few facts of a StructureDefinition. */
function fullInfo(definition: Definition): ResourceInfo {
  if (!definition.info.sdFlavor || "sdAbstract" in definition.info) return definition.info;
  return fullInfos.getOrInsertComputed(definition, () => infoOf(definition.read() as Resource));
}

const { FHIRDefinitions } = sushiModule("fhirdefs/FHIRDefinitions");

interface Query {
  type?: string[];
  scope?: string;
}

/** SUSHI's view of everything outside FSH: the packages, and the guide's other sources as its predefined resources. */
export function fhirDefinitions(packages: PackageSet, inGuide: (key: string) => Definition[]): Internal {
  const find = (item: unknown, { type, scope }: Query): Definition[] => {
    if (typeof item !== "string") return [];
    if (!scope) return findInPackages(packages, item, type);
    const [key = "", ...version] = item.split("|");
    return select(inGuide(key), version.join("|"), type);
  };
  return Object.assign(Object.create(FHIRDefinitions.prototype), {
    findResourceJSON: (item: unknown, query: Query) => find(item, query)[0]?.read(),
    findResourceInfo: (item: unknown, query: Query) => find(item, query).slice(0, 1).map(fullInfo)[0],
    findResourceInfos: (item: unknown, query: Query) => find(item, query).map(fullInfo),
    findPackageInfos: (name: string) => packages.all.filter((loaded) => loaded.name === name),
  });
}
