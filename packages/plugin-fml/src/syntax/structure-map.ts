import type { FhirRelease, JsonObject, Resource } from "@fcc/fhir";

// The parts of a StructureMap that the language can say, in R4 and R5.

export type Source = {
  context: string;
  min?: number;
  max?: string;
  type?: string;
  /** R5: FHIRPath. */
  defaultValue?: string;
  defaultValueString?: string;
  element?: string;
  listMode?: string;
  variable?: string;
  condition?: string;
  check?: string;
  logMessage?: string;
};

export type Target = {
  context?: string;
  contextType?: string;
  element?: string;
  variable?: string;
  listMode?: string[];
  listRuleId?: string;
  transform?: string;
  parameter?: JsonObject[];
};

/** R5 has `parameter` where R4 has `variable`. */
export type Dependent = { name: string; parameter?: JsonObject[]; variable?: string[] };

export type Rule = {
  name?: string;
  source: Source[];
  target?: Target[];
  rule?: Rule[];
  dependent?: Dependent[];
  documentation?: string;
};

export type Input = { name: string; type?: string; mode: string; documentation?: string };

export type Group = {
  name: string;
  extends?: string;
  typeMode?: string;
  documentation?: string;
  input?: Input[];
  rule?: Rule[];
};

export type Structure = { url: string; mode: string; alias?: string; documentation?: string };

export interface StructureMap extends Resource {
  structure?: Structure[];
  import?: string[];
  const?: { name: string; value: string }[];
  group?: Group[];
}

/** The variable that `src.a -> tgt.a` gets on both sides (StructureMapUtilities.AUTO_VAR_NAME). */
export const autoVariable = "vvv";

export const maxNesting = 100;

/** The name that a rule has when its author gives none. */
export function impliedName([source, other]: Source[]): string | undefined {
  if (!source?.element || other) return undefined;
  const { element, type = "" } = source;
  return element + type.charAt(0).toUpperCase() + type.slice(1);
}

const equivalences = {
  "-": "relatedto",
  "=": "equal",
  "==": "equivalent",
  "!=": "disjoint",
  "--": "unmatched",
  "<=": "wider",
  "<-": "subsumes",
  ">=": "narrower",
  ">-": "specializes",
  "~": "inexact",
};

const relationships = {
  "-": "related-to",
  "=": "related-to",
  "==": "equivalent",
  "!=": "not-related-to",
  "<=": "source-is-narrower-than-target",
  ">=": "source-is-broader-than-target",
};

/** The element of a ConceptMap's target that says how two codes relate, and its code for each sign. */
export function relationsIn(release: FhirRelease): [element: string, codes: Record<string, string>] {
  return release === "r5" ? ["relationship", relationships] : ["equivalence", equivalences];
}
