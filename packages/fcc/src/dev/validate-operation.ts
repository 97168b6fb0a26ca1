import type { Context, Diagnostic } from "@fcc/core";
import { isObject, type Resource } from "@fcc/fhir";
import { type GivenResource, profileUrl, readResource, validateGiven } from "../given-resource.ts";
import { problems } from "../problems.ts";

/** Validation could not be done. */
export class Refused extends Error {
  constructor(
    readonly status: number,
    readonly issueType: string,
    message: string,
  ) {
    super(message);
  }
}

export interface ValidateCall {
  type: string;
  /** Present at instance level. */
  id: string | undefined;
  query: URLSearchParams;
  body: Uint8Array;
}

interface Inputs {
  given?: GivenResource;
  modes: string[];
  profiles: string[];
}

const modes = ["create", "update", "delete", "profile"];

/** FHIR's `$validate`, with the guide's resources as the store. */
export function validateOperation(call: ValidateCall, ctx: Context): Diagnostic[] {
  const { type, id, query } = call;
  const inputs = inputsOf(call, ctx);
  const [mode, other] = new Set([...query.getAll("mode"), ...inputs.modes]);
  if (other !== undefined) throw new Refused(400, "invalid", `Give one mode, not both "${mode}" and "${other}".`);
  if (mode !== undefined && !modes.includes(mode))
    throw new Refused(400, "code-invalid", `There is no mode "${mode}". Use one of: ${modes.join(", ")}.`);
  const profiles = [...query.getAll("profile"), ...inputs.profiles].map((name) => {
    const url = profileUrl(name, ctx);
    if (!url) throw new Refused(400, "not-found", `The profile ${name} is not in the guide or its dependencies.`);
    return url;
  });
  if (mode === "profile" && profiles.length === 0)
    throw new Refused(400, "required", 'The mode "profile" needs a profile.');

  const key = `${type}/${id}`;
  const changesStored = mode === "update" || mode === "delete";
  if (changesStored && id === undefined)
    throw new Refused(400, "invalid", `The mode "${mode}" needs an id: POST /fhir/${type}/<id>/$validate.`);
  const stored = id === undefined ? undefined : ctx.entries(type).find((entry) => entry.id === id);
  if (!stored && (changesStored || (id !== undefined && !inputs.given)))
    throw new Refused(404, "not-found", `The guide has no ${key}.`);
  if (mode === "delete")
    return ctx.edgesTo(key).map(({ from, path }) => problems["still-referenced"]({ key, from, path }));

  const { given } = inputs;
  if (!given?.resource) {
    const resource = mode === "create" || mode === "update" ? undefined : stored && ctx.resource(key);
    if (!resource)
      throw new Refused(400, "required", "Send the resource as the body, or in a Parameters as `resource`.");
    return ctx.validate(resource, profiles);
  }
  const { id: givenId, _id, ...withoutId } = given.resource;
  if (withoutId.resourceType !== type)
    throw new Refused(
      400,
      "invalid",
      `The URL is for ${type}, but the body's resourceType is ${JSON.stringify(withoutId.resourceType)}.`,
    );
  const found = validateGiven(mode === "create" ? { ...given, resource: withoutId } : given, profiles, ctx);
  if (mode !== "update" || givenId === id) return found;
  return [{ ...problems["wrong-id"]({ id: givenId, expected: `${id}` }), path: `${type}.id` }, ...found];
}

function inputsOf({ type, body }: ValidateCall, ctx: Context): Inputs {
  if (body.every((byte) => byte <= 32)) return { modes: [], profiles: [] };
  const given = readResource(body, ctx.types, { strict: true });
  if (!given.resource || !given.whole) {
    const [fault] = given.syntax;
    throw new Refused(
      400,
      "structure",
      `The body cannot be read${fault?.line ? ` (line ${fault.line})` : ""}: ${fault?.message}`,
    );
  }
  const { resourceType, parameter } = given.resource;
  const parameters = Array.isArray(parameter) ? parameter.map((item) => (isObject(item) ? item : {})) : [];
  const at = parameters.findIndex(({ name }) => name === "resource");
  // A Parameters can itself be the resource to validate.
  if (resourceType !== "Parameters" || (type === "Parameters" && at < 0)) return { given, modes: [], profiles: [] };

  const values = (name: string): string[] =>
    parameters
      .filter((item) => item.name === name)
      .map((item) => String(Object.entries(item).find(([key]) => key.startsWith("value"))?.[1]));
  const resource = parameters[at]?.resource;
  const locate: GivenResource["locate"] = (path) =>
    given.locate(path.replace(/^[^.]*/, `Parameters.parameter[${at}].resource`));
  return {
    given: isObject(resource) ? { ...given, resource: resource as Resource, locate } : undefined,
    modes: values("mode"),
    profiles: values("profile"),
  };
}
