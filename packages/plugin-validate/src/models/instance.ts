import type { Context, Subject } from "@fcc/core";
import { isAbsolute, isObject, type JsonObject, parseJson, type StructureDefinition } from "@fcc/fhir";

/** An instance of a logical model. `json` is absent when it is in another format. */
export interface ModelInstance {
  /** The model, or the profile of one, that it is an instance of. */
  definition: StructureDefinition;
  json: JsonObject | undefined;
}

function contentOf({ data }: JsonObject): JsonObject | undefined {
  const text = typeof data === "string" ? Buffer.from(data, "base64").toString() : "";
  const { value } = /^\s*\{/.test(text) ? parseJson(text) : { value: undefined };
  return isObject(value) ? value : undefined;
}

/** A guide publishes one inside a Binary. Elsewhere it names its model as its `resourceType`, or is given one as a profile. */
export function modelInstanceOf({ resource, profiles, entry }: Subject, ctx: Context): ModelInstance | undefined {
  const isWrapped = entry !== undefined && resource.resourceType === "Binary";
  if (!isWrapped && typeof resource.resourceType === "string" && ctx.types.isResourceType(resource.resourceType))
    return undefined;
  const json = isWrapped ? contentOf(resource) : resource;
  for (const url of [entry?.exampleOf, ...profiles, json?.resourceType]) {
    const definition = typeof url === "string" && isAbsolute(url) ? ctx.structure(url) : undefined;
    if (definition?.kind === "logical" && definition.snapshot) return { definition, json };
  }
  return undefined;
}

/** The model that a definition is, or is a profile of. */
export function modelOf(definition: StructureDefinition, ctx: Context): StructureDefinition {
  const base =
    definition.derivation === "constraint" && definition.baseDefinition
      ? ctx.structure(definition.baseDefinition)
      : undefined;
  return base?.snapshot ? modelOf(base, ctx) : definition;
}
