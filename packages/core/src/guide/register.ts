import { type PackageEntry, type PackageSet, splitCanonical, typeUrl } from "@fcc/fhir";
import type { ResolvedConfig, ResourceConfig } from "../contract/config.ts";
import type { GuideEntry } from "../contract/context.ts";
import type { Declaration } from "../contract/loader.ts";
import { hashOf } from "../engine/encoding.ts";

/** A declaration and the name of its loader. A resource that a plugin emitted has none. */
export interface Declared {
  declaration: Declaration;
  loader?: string;
}

export interface Registered extends Declared {
  entry: GuideEntry;
}

/** Who is who in a guide, from the declarations alone. */
export interface Register {
  byKey: Map<string, Registered>;
  byUrl: Map<string, GuideEntry[]>;
  /** By name and by id. */
  byName: Map<string, GuideEntry[]>;
  /** Pairs with one key, or one URL and version. The first of a pair is the one in use. */
  clashes: { what: string; first: Registered; second: Registered }[];
  untyped: Declared[];
}

/** Resources that define something: they have a canonical URL, and are not examples unless marked so. */
const definitionalTypes = new Set(
  `ActivityDefinition ActorDefinition CapabilityStatement ChargeItemDefinition CodeSystem CompartmentDefinition
  ConceptMap EventDefinition ExampleScenario GraphDefinition ImplementationGuide Library Measure MessageDefinition
  NamingSystem OperationDefinition PlanDefinition Questionnaire Requirements SearchParameter StructureDefinition
  StructureMap SubscriptionTopic TerminologyCapabilities TestPlan TestScript ValueSet`.split(/\s+/),
);

const kindOrder = ["resource", "logical", "complex-type", "primitive-type", "constraint", "ValueSet", "CodeSystem"];

/** A dependency's definition by URL, name or id. A type wins over a profile of the same name; then the last loaded. */
export function findInPackages(packages: PackageSet, name: string, resourceType?: string): PackageEntry | undefined {
  if (name.includes(":")) return packages.find(name, resourceType);
  const { url: bare, version } = splitCanonical(name);
  const rank = (entry: PackageEntry): number => {
    const kind = entry.derivation === "constraint" ? "constraint" : (entry.kind ?? "");
    const at = kindOrder.indexOf(entry.resourceType === "StructureDefinition" ? kind : entry.resourceType);
    return at < 0 ? kindOrder.length : at;
  };
  const best = packages
    .named(bare)
    .filter((entry) => entry.url && (!resourceType || entry.resourceType === resourceType))
    .sort((a, b) => rank(b) - rank(a))
    .at(-1);
  return best && packages.find(version ? `${best.url}|${version}` : `${best.url}`, best.resourceType);
}

/** What the config's `resources` says of one. As in SUSHI, it may be listed by its name or id alone. */
export function listing(
  { resources }: ResolvedConfig,
  { key, name, id }: Pick<GuideEntry, "key" | "name" | "id">,
): ResourceConfig | undefined {
  return resources[[key, name ?? id, id].find((label) => Object.hasOwn(resources, label)) ?? key];
}

/** Finds a StructureDefinition that is not the guide's own. */
type ProfileOutside = (name: string) => PackageEntry | undefined;

export function buildRegister(declared: Declared[], config: ResolvedConfig, outside: ProfileOutside): Register {
  const register: Register = { byKey: new Map(), byUrl: new Map(), byName: new Map(), clashes: [], untyped: [] };
  const profileOf = profileFinder(declared, config, outside);
  const urlOf = (name: string): string => (name.includes(":") ? name : (profileOf(name).url ?? name));
  const stems = new Set<string>();
  const ordered = declared.toSorted(
    (a, b) => Number(a.declaration.overridable ?? 0) - Number(b.declaration.overridable ?? 0),
  );
  for (const item of ordered) {
    const { declaration } = item;
    const profile = declaration.instanceOf === undefined ? undefined : profileOf(declaration.instanceOf);
    const resourceType = declaration.resourceType ?? profile?.type;
    if (!resourceType) {
      register.untyped.push(item);
      continue;
    }
    const key = `${resourceType}/${declaration.id}`;
    const definitional = definitionalTypes.has(resourceType);
    const marked = listing(config, { ...declaration, key })?.example;
    const example = marked === undefined ? (declaration.example ?? !definitional) : marked !== false;
    const entry: GuideEntry = {
      key,
      resourceType,
      id: declaration.id,
      fileStem: fileStem(key, stems),
      url:
        declaration.url ?? (definitional && resourceType !== "NamingSystem" ? `${config.canonical}/${key}` : undefined),
      version: declaration.version,
      name: declaration.name,
      parent: declaration.parent,
      file: item.loader && declaration.file,
      loader: item.loader,
      example,
      exampleOf:
        typeof marked === "string" ? urlOf(marked) : profile?.url === typeUrl(resourceType) ? undefined : profile?.url,
    };
    add(register, { ...item, entry });
  }
  register.byKey = new Map([...register.byKey].sort(([a], [b]) => (a < b ? -1 : 1)));
  return register;
}

function add(register: Register, registered: Registered): void {
  const { entry, declaration } = registered;
  const sameKey = register.byKey.get(entry.key);
  if (sameKey) {
    register.clashes.push({ what: entry.key, first: sameKey, second: registered });
    return;
  }
  register.byKey.set(entry.key, registered);
  if (declaration.expectedCode !== undefined) return;
  for (const name of new Set([entry.id, entry.name ?? entry.id])) register.byName.getOrInsert(name, []).push(entry);
  if (!entry.url) return;
  const sameUrl = register.byUrl.getOrInsert(entry.url, []);
  const sameVersion = sameUrl.find((other) => other.version === entry.version);
  if (sameVersion)
    register.clashes.push({
      what: entry.url,
      first: register.byKey.get(sameVersion.key) as Registered,
      second: registered,
    });
  sameUrl.push(entry);
}

/** Ids that differ only in case would share a file on Windows and macOS, and an illegal id could name any path. */
function fileStem(key: string, taken: Set<string>): string {
  const plain = key.replace("/", "-");
  const safe = plain.replace(/[^\w.-]|\.(?=\.)|^\./g, "_").slice(0, 150);
  const stem = safe !== plain || taken.has(safe.toLowerCase()) ? `${safe}-${hashOf(key).slice(-6)}` : safe;
  taken.add(stem.toLowerCase());
  return stem;
}

/** Follows a profile's parents, across sources and into the dependencies, to the type that it constrains. */
function profileFinder(
  declared: Declared[],
  config: ResolvedConfig,
  outside: ProfileOutside,
): (name: string) => { url?: string; type?: string } {
  const urlOf = ({ url, id }: Declaration): string => url ?? `${config.canonical}/StructureDefinition/${id}`;
  const own = new Map<string | undefined, Declaration>();
  for (const { declaration } of declared) {
    if (declaration.resourceType !== "StructureDefinition") continue;
    for (const name of [declaration.id, declaration.name, urlOf(declaration)]) own.set(name, declaration);
  }
  return (name) => {
    const seen = new Set<Declaration>();
    let url: string | undefined;
    for (let step: string | undefined = name; step !== undefined; ) {
      const definition = own.get(splitCanonical(step).url);
      if (!definition || seen.has(definition)) {
        const found = outside(step);
        // An instance of a logical model is published inside a Binary. R4 has no definition of `Base`.
        const logical = found?.kind === "logical" || (seen.size > 0 && /(^|\/)(Base|Element)(\||$)/.test(step));
        return {
          url: url ?? found?.url,
          type: logical ? "Binary" : found?.kind === "resource" ? found.type : undefined,
        };
      }
      seen.add(definition);
      url ??= urlOf(definition);
      step = definition.parent;
    }
    return { url };
  };
}
