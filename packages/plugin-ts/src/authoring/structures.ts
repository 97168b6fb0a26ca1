import { Definition, type Profile } from "./definition.ts";
import type { ExactPaths } from "./paths.ts";
import type { Content, Diff, ExactDiff, ExactRule, Invariant, NewElements, Rule, Types } from "./rule.ts";
import type { Body, Known, Mistake, Structure, TypeOf, Value } from "./schema.ts";

type Derived = "resourceType" | "id" | "kind" | "type" | "baseDefinition" | "derivation" | "differential" | "snapshot";

/** The other elements of a StructureDefinition: `title`, `description`, `status`... */
type Metadata = (Known<"StructureDefinition"> extends true
  ? Omit<Value<"StructureDefinition">, Derived | "context">
  : { [element: string]: unknown }) & {
  /** Invariants of the whole, as opposed to those of one element. */
  invariants?: Fcc.List<Invariant>;
};

/** Makes a property that `Allowed` lacks an error, in what a callback returns too. */
type Only<Key extends PropertyKey, Allowed> = Allowed & {
  [Each in Key]?: Each extends keyof Allowed ? unknown : Mistake<`there is no property "${Each & string}" here`>;
};

interface Constraints<Written, Supported> {
  /** Rules by path: `identifier`, `identifier:licence.system`, `valueQuantity`, or `.` for the root. */
  diff?: Written;
  mustSupport?: Supported;
}

/** Constrains a resource, a data type or another profile. */
export function profile<
  const Parent extends Structure,
  const Written extends Diff<TypeOf<Parent>> & ExactDiff<Written, TypeOf<Parent>>,
  const Supported extends readonly string[] & ExactPaths<Supported, TypeOf<Parent>>,
  Key extends PropertyKey,
  Given extends PropertyKey = never,
>(
  id: string,
  body: Body<Only<Key, { parent: Parent } & Constraints<Written, Supported> & Metadata>, Given>,
): Profile<TypeOf<Parent>> {
  return new Definition({ kind: "profile", id, of: "StructureDefinition", body });
}

type Context = string | Profile | { type: "element" | "extension" | "fhirpath"; expression: string };

type ExactContent<Written> = { [Name in keyof Written]: ExactPart<Written[Name]> };
type ExactPart<Written> = {
  [Key in keyof Written]: Key extends "value"
    ? ExactContained<Written[Key]>
    : Key extends "extensions"
      ? ExactContent<Written[Key]>
      : ExactRule<Written, "Extension">[Key];
};
type ExactContained<Written> = Written extends string | Definition | readonly unknown[] | { code: string }
  ? unknown
  : ExactRule<Written, never>;

interface ExtensionBody<Contained, Parts> {
  /** Another extension, to constrain it further. */
  parent?: Profile<"Extension"> | Exclude<Structure, Profile>;
  /** Where it may be used: paths such as `Patient.contact`, or other extensions. Default: anywhere. */
  context?: Context | Fcc.List<Context>;
  /** The type or types of its value, or a rule for `value[x]`. */
  value?: Contained;
  /** The parts of a complex extension, by name. Each is a rule, with a `value` or `extensions` of its own. */
  extensions?: Parts;
}

/** Defines an extension: a simple one has a `value`, a complex one has `extensions`. */
export function extension<
  const Contained extends Types | Rule,
  const Parts extends NonNullable<Content["extensions"]> & ExactContent<Parts>,
  const Written extends Diff<"Extension"> & ExactDiff<Written, "Extension">,
  const Supported extends readonly string[] & ExactPaths<Supported, "Extension">,
  Key extends PropertyKey,
  Given extends PropertyKey = never,
>(
  id: string,
  body: Body<
    Only<
      Key,
      ExtensionBody<Contained & NoInfer<ExactContained<Contained>>, Parts> & Constraints<Written, Supported> & Metadata
    >,
    Given
  >,
): Profile<"Extension"> {
  return new Definition({ kind: "extension", id, of: "StructureDefinition", body });
}

type ExactElements<Written> = { [Name in keyof Written]: ExactElement<Written[Name]> };
type ExactElement<Written> = {
  [Key in keyof Written]: Key extends "elements" ? ExactElements<Written[Key]> : ExactRule<Written, never>[Key];
};

interface LogicalBody<Elements> {
  /** Another logical model, or a base type. Default: `Base`. */
  parent?: Structure;
  /** By name. Each has a `type`, or `elements` of its own, and is `0..1` unless it says otherwise. */
  elements: Elements;
  /** Rules for inherited elements, by path. */
  diff?: Diff<never>;
  mustSupport?: readonly string[];
}

/** Defines a logical model. */
export function logical<
  const Elements extends NewElements & ExactElements<Elements>,
  Key extends PropertyKey,
  Given extends PropertyKey = never,
>(id: string, body: Body<Only<Key, LogicalBody<Elements> & Metadata>, Given>): Profile<never> {
  return new Definition({ kind: "logical", id, of: "StructureDefinition", body });
}
