// The parts of ELM (https://cql.hl7.org/elm.html) that say what a library needs and gives.

export interface ElmNode {
  type?: string;
  name?: string;
  libraryName?: string;
  [part: string]: unknown;
}

export interface TypeSpecifier {
  type: string;
  name?: string;
  elementType?: TypeSpecifier;
  pointType?: TypeSpecifier;
}

export interface Definition extends ElmNode {
  name: string;
  /** A URL, or a code. */
  id?: string;
  version?: string;
  display?: string;
  accessLevel?: string;
  /** `line:column-line:column`. */
  locator?: string;
  resultTypeName?: string;
  resultTypeSpecifier?: TypeSpecifier;
}

type Section<Item = Definition> = { def: Item[] } | undefined;

export interface ElmLibrary {
  identifier?: { id?: string };
  usings: Section<{ localIdentifier: string; version?: string }>;
  includes: Section<{ localIdentifier: string; path: string; version?: string }>;
  parameters: Section;
  codeSystems: Section;
  valueSets: Section;
  codes: Section;
  concepts: Section;
  statements: Section;
}

/** Where each kind of reference has its definitions. */
export const sectionOf = {
  ParameterRef: "parameters",
  CodeSystemRef: "codeSystems",
  ValueSetRef: "valueSets",
  CodeRef: "codes",
  ConceptRef: "concepts",
  ExpressionRef: "statements",
  FunctionRef: "statements",
} as const;

export type SectionName = (typeof sectionOf)[keyof typeof sectionOf];

/** A compiled library, with the means to reach what it names. */
export interface Unit {
  elm: ElmLibrary;
  text: string;
  /** The canonical of a model, unless it is built into the Java translator. */
  model(name: string): string | undefined;
  /** An include, by its local name. */
  included(alias: string): { canonical: string | undefined; unit(): Unit | undefined } | undefined;
}

/** A definition, and the library that has it. */
export type Placed = [definition: Definition, unit: Unit];

/** What a reference names: all its overloads, if it is a function. */
export function definitionsOf(reference: ElmNode, section: SectionName, from: Unit): Placed[] {
  const unit = reference.libraryName ? from.included(reference.libraryName)?.unit() : from;
  const named = unit?.elm[section]?.def.filter(({ name }) => name === reference.name) ?? [];
  return named.map((definition) => [definition, unit as Unit]);
}

/** Every object in a piece of ELM, inner ones first, as the translator finishes them. */
export function* nodesIn(value: unknown): Generator<ElmNode> {
  if (typeof value !== "object" || value === null) return;
  for (const [key, part] of Object.entries(value)) if (key !== "annotation") yield* nodesIn(part);
  if (!Array.isArray(value)) yield value as ElmNode;
}

/** `{http://hl7.org/fhir}Patient` is the model's URL and the type's name. */
export function splitName(qualified: string): [model: string, name: string] {
  const [, model = "", name = qualified] = /^\{(.*)\}(.*)$/.exec(qualified) ?? [];
  return [model, name];
}
