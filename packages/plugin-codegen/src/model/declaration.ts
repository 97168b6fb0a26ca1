import type { JsonObject } from "@fcc/fhir";

// What the JSON of a guide's profiles looks like. TypeScript and JSON Schema are both printed from this.

export interface Declaration {
  name: string;
  /** Without its extension: the stem of the guide's definition, or `fhir` for what the guide builds on. */
  file: string;
  /** Only the type of a whole StructureDefinition has one. */
  url?: string;
  title?: string;
  doc?: string;
  value: Value;
}

export type Form =
  | { kind: "primitive"; type: string }
  | { kind: "declared"; declaration: Declaration }
  | { kind: "any-resource" }
  | { kind: "unknown" }
  | ObjectForm;

export interface ObjectForm {
  kind: "object";
  fields: Field[];
  choices: Choice[];
}

/** One value of an element. */
export interface Value {
  /** The FHIR type. */
  type: string;
  /** It has any one of these. */
  forms: Form[];
  fixed?: unknown;
  pattern?: unknown;
  /** From a required binding. */
  codes?: CodeSet;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
}

/** One JSON property. */
export interface Field {
  name: string;
  doc?: string;
  value: Value;
  required: boolean;
  /** Present when it is a JSON array. */
  list?: List;
  /** The content of a primitive's `_name` property. */
  extensions?: Value;
  /** Whether an extension there may take the place of the value. `declared`: the profile has a slice for that. */
  withoutValue?: "allowed" | "declared";
}

export interface Bounds {
  min: number;
  /** `Infinity` for `*`. */
  max: number;
}

export interface List extends Bounds {
  slices: Slice[];
  closed: boolean;
}

/** The fields of one `[x]` element, of which at most one is present. */
export interface Choice {
  fields: Field[];
  required: boolean;
}

export interface Slice extends Bounds {
  name: string;
  doc?: string;
  value: Value;
  /** Absent when an item alone does not tell whether it belongs. */
  match?: Match;
  /** The properties that every member has with the same value. */
  defaults: JsonObject;
}

export interface Match {
  /** A member passes one test of each group. */
  groups: Test[][];
  /** False when an item may pass and still not be a member. */
  exact: boolean;
}

/** Some value at a path has one of the patterns or, without any, exists. */
export interface Test {
  path: Step[];
  patterns?: unknown[];
  /** Turns the answer round. */
  not?: boolean;
}

export interface Step {
  name: string;
  list?: boolean;
  /** Keeps only the extensions with this URL. */
  url?: string;
}

export interface CodeSet {
  /** For the union of its codes. */
  name: string;
  /** For the union of its systems with their codes. */
  codingName: string;
  doc?: string;
  codes: string[];
  bySystem: Map<string, string[]>;
}

/** The object that a value is, if it can be only one. */
export function objectOf({ forms }: Value): ObjectForm | undefined {
  const form = forms.length === 1 ? forms[0] : undefined;
  if (form?.kind === "declared") return objectOf(form.declaration.value);
  return form?.kind === "object" ? form : undefined;
}

export function isPrimitive(type: string): boolean {
  return /^[a-z][A-Za-z\d]*$/.test(type);
}

/** The type of a FHIR primitive in JSON. */
export function jsonType(type: string): "boolean" | "integer" | "number" | "string" {
  if (type === "integer" || type === "positiveInt" || type === "unsignedInt") return "integer";
  return type === "boolean" ? type : type === "decimal" ? "number" : "string";
}
