import type { Node } from "@fcc/fhirpath";
import { checkImplementationGuide } from "../definitions/implementation-guide.ts";
import { checkOperationDefinition } from "../definitions/operation-definition.ts";
import { checkCapabilityStatement, checkSearchParameter } from "../definitions/search-parameter.ts";
import { checkStructureDefinition } from "../definitions/structure-definition.ts";
import { checkStructureMap } from "../definitions/structure-map.ts";
import { checkQuestionnaire } from "../questionnaires/questionnaire.ts";
import { checkResponse } from "../questionnaires/questionnaire-response.ts";
import { applyClaimedProfiles } from "../run/profiles.ts";
import type { Run } from "../run/run.ts";
import { checkCodeSystem } from "../terminology/code-system.ts";
import { checkConceptMap } from "../terminology/concept-map.ts";
import { checkValueSet } from "../terminology/value-set.ts";
import { checkBundle } from "./bundle.ts";
import { checkContained, checkElementIds } from "./contained.ts";
import { checkMeasure, checkMeasureReport } from "./measure.ts";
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
  StructureMap: checkStructureMap,
  ValueSet: checkValueSet,
};

/** The rules of a resource that its definition does not state, and the profiles that it claims. */
export function checkResource(resource: Node, run: Run): void {
  checkContained(resource, run);
  if (resource.name !== "contained") checkElementIds(resource, run);
  applyClaimedProfiles(resource, run);
  checks[resource.type]?.(resource, run);
}
