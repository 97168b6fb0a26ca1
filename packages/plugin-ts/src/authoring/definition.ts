export type DefinitionKind = "profile" | "extension" | "logical" | "resource" | "example";

/** The arguments of the helper that made a definition. They are unchecked: not every author runs `tsc`. */
export interface Spec {
  kind: DefinitionKind;
  /** An example has its id in its body. */
  id?: unknown;
  /** The resource type; for an example, the type or profile. */
  of: unknown;
  body: unknown;
  expectedCode?: unknown;
  listing?: unknown;
}

/** A definition's place in the guide, which the loader gives it when it is made. */
export interface Enrolment {
  handle: string;
  text(): string;
}

type Enrol = (definition: Definition) => Enrolment;

let enrol: Enrol | undefined;

/** Runs an author's code, and tells `next` of each definition that it makes. */
export function enrolling<Value>(next: Enrol | undefined, run: () => Value): Value {
  const previous = enrol;
  enrol = next;
  try {
    return run();
  } finally {
    enrol = previous;
  }
}

/** A resource written in TypeScript. It can stand wherever its URL, or a reference to it, belongs. */
export class Definition<Type extends string = string, About = unknown> {
  /** For the type checker alone. */
  declare readonly "~types": { resourceType: Type; about: About };
  readonly "~spec": Spec;
  readonly "~enrolment": Enrolment | undefined;

  constructor(spec: Spec) {
    this["~spec"] = spec;
    this["~enrolment"] = enrol?.(this);
  }

  /** Lets it be used in a template string, for its URL or, if it is an example, `Type/id`. */
  toString(): string {
    return this["~enrolment"]?.text() ?? String(this["~spec"].id);
  }
}

/** A profile, extension or logical model of the given FHIR type. */
export type Profile<Type extends string = string> = Definition<"StructureDefinition", Type>;
