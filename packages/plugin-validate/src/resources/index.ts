import type { Node } from "../node.ts";
import type { Run } from "../run.ts";
import { checkBundle } from "./bundle.ts";
import { checkCodeSystem } from "./code-system.ts";
import { checkConceptMap } from "./concept-map.ts";
import { checkContained, checkElementIds } from "./contained.ts";
import { checkImplementationGuide } from "./implementation-guide.ts";
import { checkMeasure, checkMeasureReport } from "./measure.ts";
import { checkOperationDefinition } from "./operation-definition.ts";
import { applyClaimedProfiles } from "./profiles.ts";
import { checkQuestionnaire } from "./questionnaire.ts";
import { checkResponse } from "./questionnaire-response.ts";
import { checkCapabilityStatement, checkSearchParameter } from "./search-parameter.ts";
import { checkStructureDefinition } from "./structure-definition.ts";
import { checkValueSet } from "./value-set.ts";
import { checkVitalSigns } from "./vital-signs.ts";

const checks: Record<string, (resource: Node, run: Run) => void> = {
  Bundle: checkBundle,
  CapabilityStatement: checkCapabilityStatement,
  CodeSystem: checkCodeSystem,
  ConceptMap: checkConceptMap,
  ImplementationGuide: checkImplementationGuide,
  Measure: checkMeasure,
  MeasureReport: checkMeasureReport,
  Observation: checkVitalSigns,
  OperationDefinition: checkOperationDefinition,
  Questionnaire: checkQuestionnaire,
  QuestionnaireResponse: checkResponse,
  SearchParameter: checkSearchParameter,
  StructureDefinition: checkStructureDefinition,
  ValueSet: checkValueSet,
};

/** The rules of a resource that its definition does not state, and the profiles that it claims. */
export function checkResource(resource: Node, run: Run): void {
  checkContained(resource, run);
  if (resource.name !== "contained") checkElementIds(resource, run);
  applyClaimedProfiles(resource, run);
  checks[resource.type]?.(resource, run);
}
