import type { CodeSystem, Resource, StructureDefinition, ValueSet } from "@fcc/fhir";
import type { Finding, Sides } from "../change.ts";
import { compareDefinitions } from "../structures/definition.ts";
import type { ElementComparer } from "../structures/elements.ts";
import { compareCodeSystems } from "../terminology/code-systems.ts";
import { compareValueSets } from "../terminology/value-sets.ts";
import { compareCapabilities, compareOperations, compareSearchParameters } from "./api.ts";
import { compareConceptMaps, compareGuideResources, compareNamingSystems, compareQuestionnaires } from "./content.ts";
import { Properties } from "./properties.ts";

const words = (text: string): string[] => text.split(/\s+/);

/** These change with every release, or are stamped on each resource from the guide's own. */
const stamped = words(`resourceType id meta text url version date extension publisher contact jurisdiction fhirVersion
  language identifier versionAlgorithmString versionAlgorithmCoding`);
const prose = words(`name title description purpose copyright copyrightLabel comment usage keyword status experimental
  useContext author editor reviewer endorser topic relatedArtifact approvalDate lastReviewDate effectivePeriod license`);

interface Comparer {
  /** The properties that it judges. Changes to any others are listed as unjudged. */
  judges: string;
  compare(resource: Properties, sides: Sides, elements: ElementComparer): void;
}

const comparers: Record<string, Comparer> = {
  StructureDefinition: {
    judges: "type kind abstract derivation baseDefinition context contextInvariant differential snapshot mapping",
    compare: ({ old, now, findings }, sides, elements) =>
      findings.push(...compareDefinitions(old as StructureDefinition, now as StructureDefinition, sides, elements)),
  },
  ValueSet: {
    judges: "compose expansion",
    compare: ({ old, now, findings }, sides) =>
      findings.push(...compareValueSets(old as ValueSet, now as ValueSet, sides)),
  },
  CodeSystem: {
    judges: "concept count caseSensitive content property filter",
    compare: ({ old, now, findings }) => findings.push(...compareCodeSystems(old as CodeSystem, now as CodeSystem)),
  },
  SearchParameter: {
    judges:
      "code type component base comparator modifier chain target multipleOr multipleAnd expression xpath xpathUsage",
    compare: compareSearchParameters,
  },
  OperationDefinition: {
    judges: "code kind inputProfile outputProfile resource system type instance affectsState parameter",
    compare: compareOperations,
  },
  CapabilityStatement: { judges: "format patchFormat rest", compare: compareCapabilities },
  Questionnaire: { judges: "item", compare: compareQuestionnaires },
  ConceptMap: { judges: "group", compare: compareConceptMaps },
  NamingSystem: { judges: "uniqueId", compare: compareNamingSystems },
  ImplementationGuide: { judges: "packageId global dependsOn definition manifest", compare: compareGuideResources },
};

/** What differs in the meaning of two resources of one type. */
export function compareMeaning(old: Resource, now: Resource, sides: Sides, elements: ElementComparer): Finding[] {
  const { resourceType } = now;
  const resource = new Properties(old, now, resourceType.replace(/\B(?=[A-Z])/g, "-").toLowerCase(), resourceType);
  comparers[resourceType]?.compare(resource, sides, elements);
  return resource.findings;
}

/** What differs in the rest. */
export function compareMetadata(old: Resource, now: Resource): Finding[] {
  const resource = new Properties(old, now, "content", now.resourceType);
  const known = [...stamped, ...prose, ...words(comparers[now.resourceType]?.judges ?? "")];
  const keys = new Set([...Object.keys(old), ...Object.keys(now)]);
  resource.other(...[...keys].filter((key) => !known.includes(key) && !key.startsWith("_")));
  const isRetired = now.status === "retired" && old.status !== "retired";
  if (isRetired)
    resource.findings.push({
      path: `${now.resourceType}.status`,
      kind: "retired",
      effect: "unjudged",
      message: "It is retired.",
    });
  resource.prose(...prose.filter((key) => key !== "status" || !isRetired));
  return resource.findings;
}
