import { capabilityStatementView } from "./capability-statement.ts";
import { codeSystemView } from "./code-system.ts";
import { conceptMapView } from "./concept-map.ts";
import { namingSystemView } from "./naming-system.ts";
import { operationDefinitionView } from "./operation-definition.ts";
import { questionnaireView } from "./questionnaire.ts";
import { searchParameterView } from "./search-parameter.ts";
import { structureParts, structureSubpages, structureView } from "./structure/index.ts";
import { valueSetView } from "./value-set.ts";
import type { Part, Subpage, View } from "./view.ts";

/** By resource type. A type without a view shows its narrative. */
export const views: Record<string, View<never>> = {
  CapabilityStatement: capabilityStatementView,
  CodeSystem: codeSystemView,
  ConceptMap: conceptMapView,
  NamingSystem: namingSystemView,
  OperationDefinition: operationDefinitionView,
  Questionnaire: questionnaireView,
  SearchParameter: searchParameterView,
  StructureDefinition: structureView,
  ValueSet: valueSetView,
};

/** By resource type, in the order of their tabs. */
export const subpages: Record<string, Subpage<never>[]> = { StructureDefinition: structureSubpages };

/** By resource type, then by the IG Publisher's name for the part. */
export const parts: Record<string, Record<string, Part<never>>> = { StructureDefinition: structureParts };
