import { type Context, type Declaration, defineTask } from "@fcc/core";
import { didYouMean, isObject, type JsonObject, typeUrl } from "@fcc/fhir";
import { Definition } from "../authoring/definition.ts";
import { type Spot, spotOf } from "../authoring/origins.ts";
import { bodyOf, fileOf, handleOf, spotOfDefinition } from "../modules/bodies.ts";
import { defaultUrl } from "../modules/collect.ts";
import { evaluated } from "../modules/evaluate.ts";
import { problems } from "../problems.ts";
import { baseType, isCanonicalType, resourceTypes } from "./base-types.ts";

/** The resources that one module defines. */
export const declarationsIn = defineTask("ts:declare", (ctx, file): Declaration[] => {
  const withInner = (definition: Definition): Declaration[] => {
    const handle = handleOf(definition);
    const own = ctx.get(declarationOf, handle);
    return [...(own ? [own] : []), ...(ctx.get(bodyOf, handle)?.inner.flatMap(withInner) ?? [])];
  };
  return ctx.get(evaluated, file).definitions.flatMap(withInner);
});

/** Nothing, if the definition is left out of this target or cannot be named. */
export const declarationOf = defineTask("ts:declaration", (ctx, handle): Declaration | undefined => {
  const body = ctx.get(bodyOf, handle);
  if (!body) return undefined;
  const { definition, content, failed } = body;
  const { kind, id, body: given } = definition["~spec"];
  if (typeof given === "function" && (!content || failed) && (kind === "example" || !failed)) return undefined;
  try {
    if (kind !== "example" && !text(id))
      refuse("The id must be a string, given before the body.", spotOfDefinition(definition));
    if (content instanceof Promise) {
      content.catch(() => {});
      refuse("A body cannot be asynchronous.", spotOfDefinition(definition));
    }
    const written = failed ? {} : content;
    if (!isObject(written) || written instanceof Definition)
      refuse("The body must be an object, or a function that returns one.", spotOfDefinition(definition));
    const declare = kind === "example" ? declareExample : declareArtifact;
    return { handle, file: fileOf(handle), ...declare(definition, written, ctx) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    ctx.report(problems["bad-definition"](error.message), error.spot);
  }
});

type Identity = Omit<Declaration, "handle" | "file">;

class Refusal extends Error {
  constructor(
    message: string,
    readonly spot: Spot,
  ) {
    super(message);
  }
}

function refuse(message: string, spot: Spot): never {
  throw new Refusal(message, spot);
}

function declareArtifact(definition: Definition, body: JsonObject, ctx: Context): Identity {
  const { kind, id, of } = definition["~spec"];
  const resourceType = String(of);
  const spot = spotOfDefinition(definition);
  if (baseType(resourceType, ctx)?.kind !== "resource") {
    const hint = didYouMean(resourceType, resourceTypes(ctx));
    refuse(`${resourceType} is not a resource type of FHIR ${ctx.target.fhir}.${hint}`, spot);
  }
  for (const [key, value] of Object.entries({ id, resourceType })) {
    if (body[key] !== undefined && body[key] !== value)
      refuse(`The ${key} is "${value}" already. Leave it out of the body.`, spotOf(body, key) ?? spot);
  }
  const identity = { resourceType, id: id as string, example: false };
  if (!isCanonicalType(resourceType, ctx)) return identity;
  const parent =
    kind === "resource" ? body.baseDefinition : (body.parent ?? (kind === "extension" ? "Extension" : undefined));
  return {
    ...identity,
    url: text(body.url) ?? (ctx.types.shape(resourceType)?.has("url") ? defaultUrl(definition, ctx) : undefined),
    version: text(body.version),
    name: text(body.name) ?? defaultName(identity.id, ctx),
    parent: nameOf(parent, ctx),
  };
}

function declareExample(definition: Definition, body: JsonObject, ctx: Context): Identity {
  const { of, expectedCode } = definition["~spec"];
  const spot = spotOfDefinition(definition);
  const id =
    text(body.id) ?? refuse('An example needs an id in its body, as in { id: "amy" }.', spotOf(body, "id") ?? spot);
  const instanceOf = nameOf(of, ctx) ?? refuse("The first argument must be a profile or a resource type.", spot);
  if (expectedCode !== undefined && !text(expectedCode))
    refuse("The second argument must be the diagnostic code or invariant key to expect.", spot);
  return { id, instanceOf, example: true, expectedCode: text(expectedCode) };
}

/** A base type's name is made a URL, so that it is never taken for a profile with the same name. */
function nameOf(structure: unknown, ctx: Context): string | undefined {
  if (structure instanceof Definition)
    return structure["~spec"].of === "StructureDefinition" ? `${structure}` : undefined;
  const name = text(structure);
  return name && baseType(name, ctx) ? typeUrl(name) : name;
}

/** `clinic-patient` gives `ClinicPatient`. It starts with a capital, as FHIR wants, and hides no base type. */
function defaultName(id: string, ctx: Context): string {
  const name = id.replace(/(?:^|[^a-z0-9]+)([a-z0-9]?)/gi, (_, letter) => letter.toUpperCase());
  if (!/^[A-Z]./.test(name)) return `Id${name}`;
  return baseType(name, ctx) ? `Guide${name}` : name;
}

function text(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}
