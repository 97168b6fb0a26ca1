import type { Decimal } from "./decimal.ts";

// The parts of FHIR that fcc itself reads, common to R4, R4B and R5. Every other property is `unknown`.

export type FhirRelease = "r4" | "r4b" | "r5";

export interface JsonObject {
  [property: string]: unknown;
}

export interface Extension extends JsonObject {
  url: string;
  extension?: Extension[];
}

export interface Coding extends JsonObject {
  system?: string;
  version?: string;
  code?: string;
  display?: string;
}

export interface Resource extends JsonObject {
  resourceType: string;
  id?: string;
  meta?: { profile?: string[] } & JsonObject;
  text?: { status?: string; div?: string } & JsonObject;
  contained?: Resource[];
  extension?: Extension[];
}

export interface CanonicalResource extends Resource {
  url?: string;
  version?: string;
  name?: string;
  title?: string;
  status?: string;
  description?: string;
}

export interface ElementType extends JsonObject {
  code: string;
  profile?: string[];
  targetProfile?: string[];
  aggregation?: string[];
  extension?: Extension[];
}

export interface ElementConstraint extends JsonObject {
  key: string;
  severity?: string;
  human?: string;
  expression?: string;
  source?: string;
  extension?: Extension[];
}

export interface ElementBinding extends JsonObject {
  strength?: string;
  valueSet?: string;
  description?: string;
  extension?: Extension[];
}

export interface ElementSlicing extends JsonObject {
  discriminator?: { type: string; path: string }[];
  description?: string;
  ordered?: boolean;
  rules?: string;
}

export interface ElementDefinition extends JsonObject {
  id?: string;
  path: string;
  extension?: Extension[];
  representation?: string[];
  sliceName?: string;
  slicing?: ElementSlicing;
  short?: string;
  definition?: string;
  comment?: string;
  requirements?: string;
  min?: number;
  max?: string;
  base?: { path: string; min: number; max: string };
  contentReference?: string;
  type?: ElementType[];
  maxLength?: number;
  condition?: string[];
  constraint?: ElementConstraint[];
  mustSupport?: boolean;
  isModifier?: boolean;
  isSummary?: boolean;
  binding?: ElementBinding;
  mapping?: { identity: string; map: string; comment?: string }[];
}

export interface StructureDefinition extends CanonicalResource {
  resourceType: "StructureDefinition";
  url: string;
  type: string;
  kind?: string;
  abstract?: boolean;
  fhirVersion?: string;
  baseDefinition?: string;
  derivation?: string;
  context?: { type: string; expression: string }[];
  contextInvariant?: string[];
  mapping?: { identity: string; uri?: string; name?: string; comment?: string }[];
  differential?: { element: ElementDefinition[] };
  snapshot?: { element: ElementDefinition[] };
}

export interface Designation extends JsonObject {
  language?: string;
  use?: Coding;
  value: string;
}

export interface ValueSetInclude extends JsonObject {
  system?: string;
  version?: string;
  concept?: ({ code: string; display?: string; designation?: Designation[] } & JsonObject)[];
  filter?: { property: string; op: string; value: string }[];
  valueSet?: string[];
}

export interface ValueSetContains extends Coding {
  abstract?: boolean;
  inactive?: boolean;
  contains?: ValueSetContains[];
}

export interface ValueSet extends CanonicalResource {
  resourceType: "ValueSet";
  compose?: { include?: ValueSetInclude[]; exclude?: ValueSetInclude[]; inactive?: boolean } & JsonObject;
  expansion?: { total?: number; contains?: ValueSetContains[] } & JsonObject;
}

export interface Concept extends JsonObject {
  code: string;
  display?: string;
  definition?: string;
  designation?: Designation[];
  property?: ({ code: string } & JsonObject)[];
  concept?: Concept[];
}

export interface CodeSystem extends CanonicalResource {
  resourceType: "CodeSystem";
  content?: string;
  caseSensitive?: boolean;
  supplements?: string;
  valueSet?: string;
  property?: ({ code: string; uri?: string; type?: string; description?: string } & JsonObject)[];
  concept?: Concept[];
}

/** The type that a look-up for a `resourceType` gives. */
export type ResourceOf<Type extends string> = Type extends "StructureDefinition"
  ? StructureDefinition
  : Type extends "ValueSet"
    ? ValueSet
    : Type extends "CodeSystem"
      ? CodeSystem
      : CanonicalResource;

export type FhirNumber = number | Decimal;
