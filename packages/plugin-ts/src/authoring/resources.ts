import { Definition } from "./definition.ts";
import type { Body, ExactObject, ResourceType, Structure, TypeOf, Value } from "./schema.ts";

type Json<Type> = object & Value<Type>;

/** How the guide's list of artifacts names an example. */
interface Listing {
  title?: string;
  description?: string;
}

/** Defines a resource of any type that is not an example, from its FHIR JSON without `resourceType`, `id` and `url`. */
export function resource<
  Type extends ResourceType,
  const Written extends Json<Type> & ExactObject<Written, Value<Type>>,
  Given extends PropertyKey = never,
>(resourceType: Type, id: string, body: Body<Written, Given>): Definition<Type> {
  return new Definition({ kind: "resource", id, of: resourceType, body });
}

export function valueSet<
  const Written extends Json<"ValueSet"> & ExactObject<Written, Value<"ValueSet">>,
  Given extends PropertyKey = never,
>(id: string, body: Body<Written, Given>): Definition<"ValueSet"> {
  return new Definition({ kind: "resource", id, of: "ValueSet", body });
}

type CodesIn<Parent> = Parent extends { concept?: readonly (infer Concept)[] }
  ? Concept extends { code?: infer Code extends string }
    ? string extends Code
      ? string
      : Code | CodesIn<Concept>
    : never
  : never;

/** Only a code system that lists all its codes rules any out. */
type CodesOf<Written> = Written extends { content: "fragment" | "example" | "not-present" | "supplement" }
  ? string
  : CodesIn<Written>;

export function codeSystem<
  const Written extends Json<"CodeSystem"> & ExactObject<Written, Value<"CodeSystem">>,
  Given extends PropertyKey = never,
>(id: string, body: Body<Written, Given>): Definition<"CodeSystem", CodesOf<Written>> {
  return new Definition({ kind: "resource", id, of: "CodeSystem", body });
}

export function capability<
  const Written extends Json<"CapabilityStatement"> & ExactObject<Written, Value<"CapabilityStatement">>,
  Given extends PropertyKey = never,
>(id: string, body: Body<Written, Given>): Definition<"CapabilityStatement"> {
  return new Definition({ kind: "resource", id, of: "CapabilityStatement", body });
}

/** An example of a profile or resource type. What the profile requires and fixes is filled in. */
export function example<
  const Of extends Structure,
  const Written extends { id: string } & Json<TypeOf<Of>> & ExactObject<Written, Value<TypeOf<Of>>>,
  Given extends PropertyKey = never,
>(profileOrType: Of, body: Body<Written, Given>, listing?: Listing): Definition<TypeOf<Of>> {
  return new Definition({ kind: "example", of: profileOrType, body, listing });
}

/**
 * An example that must fail validation, and is never published. Its body may break the types too.
 * @param expectedCode A diagnostic code, or the key of an invariant.
 */
export function negative<const Of extends Structure, Given extends PropertyKey = never>(
  profileOrType: Of,
  expectedCode: string,
  body: Body<{ id: string } & (Json<TypeOf<Of>> | { [element: string]: unknown }), Given>,
): Definition<TypeOf<Of>> {
  return new Definition({ kind: "example", of: profileOrType, body, expectedCode: expectedCode ?? "" });
}
