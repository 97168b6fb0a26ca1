import { type JsonObject, objectsIn, textsIn } from "@fcc/fhir";
import { isPrimitive } from "../model/declaration.ts";
import { pascalCase } from "../model/names.ts";
import { partsOf, supportNote } from "../model/statement.ts";
import { allOf, anyOf, containing, having, patternSchema, type Schema } from "../schema/keywords.ts";
import { paragraphs, textOf } from "../texts.ts";
import type { Api } from "./api.ts";

/** Adds the operations of one resource type or, without a type, those of the system. */
export function addOperations(api: Api, holders: JsonObject[], type?: string): void {
  for (const operation of partsOf(holders, "operation")) {
    const url = textOf(operation.definition);
    const definition = url ? api.ctx.resolve(url, "OperationDefinition") : undefined;
    if (url && !definition) api.missing(url, "does not have that operation's parameters");
    const code = textOf(operation.name)?.replace(/^\$/, "") ?? textOf(definition?.code);
    // A named query is a search, not a path of its own.
    if (!code || definition?.kind === "query") continue;
    const description = paragraphs(definition?.description, operation.documentation, supportNote(operation));
    for (const { base, level } of placesOf(api, definition, type)) {
      const parameters = objectsIn(definition?.parameter).filter(
        ({ scope }) => !scope || textsIn(scope).includes(level),
      );
      const [inputs, outputs] = ["in", "out"].map((use) => parameters.filter((item) => item.use === use)) as [
        JsonObject[],
        JsonObject[],
      ];
      const path = `${base}/$${encodeURIComponent(code)}`;
      const name = `${code} ${base.replace("{id}", "instance")}`;
      const endpoint = {
        summary: textOf(definition?.title) ?? `$${code}`,
        description,
        responses: {
          200: api.response("The result.", definition ? resultSchema(api, outputs) : api.schemaOf("Resource")),
        },
      };
      const required = inputs.filter(({ min }) => Number(min) > 0);
      api.add("post", path, {
        name,
        ...endpoint,
        requestBody: api.body(requestSchema(api, inputs), required.length > 0),
      });
      if (definition && definition.affectsState !== true && required.every(fitsQuery)) {
        const query = inputs.filter(fitsQuery).map((input) => queryParameter(api, input));
        api.add("get", path, { name: `get ${name}`, ...endpoint, parameters: query });
      }
    }
  }
}

function placesOf(
  api: Api,
  definition: JsonObject | undefined,
  type: string | undefined,
): { base: string; level: string }[] {
  const types = type ? [type] : textsIn(definition?.resource).filter((name) => api.isResourceType(name));
  const places = [
    ...(definition?.system === true && !type ? [{ base: "", level: "system" }] : []),
    ...(definition?.type === true ? types.map((name) => ({ base: `/${name}`, level: "type" })) : []),
    ...(definition?.instance === true ? types.map((name) => ({ base: `/${name}/{id}`, level: "instance" })) : []),
  ];
  if (places.length > 0) return places;
  return [type && definition?.system !== true ? { base: `/${type}`, level: "type" } : { base: "", level: "system" }];
}

function fitsQuery({ name, type }: JsonObject): boolean {
  return textOf(name) !== undefined && isPrimitive(textOf(type) ?? "");
}

function queryParameter(api: Api, { name, type, min, max, documentation }: JsonObject): JsonObject {
  const schema = api.schemaOf(String(type));
  return {
    name,
    in: "query",
    description: textOf(documentation),
    required: Number(min) > 0,
    schema: max === "1" ? schema : { type: "array", items: schema },
  };
}

function holdsResource(api: Api, { type }: JsonObject): boolean {
  return api.isResourceType(String(type)) || ["Resource", "DomainResource", "Any"].includes(String(type));
}

function resourceSchema(api: Api, { type, targetProfile }: JsonObject): Schema {
  const profiles = textsIn(targetProfile).map((url) => api.profileSchema(url));
  return profiles.length > 0 && profiles.every(Boolean) ? anyOf(profiles as Schema[]) : api.schemaOf(String(type));
}

/** An operation whose one resource is its only input may be given just that resource. */
function requestSchema(api: Api, inputs: JsonObject[]): Schema {
  const [only, other] = inputs.filter((input) => holdsResource(api, input));
  const wrapped = parametersSchema(api, inputs);
  const alone =
    only && !other && only.type !== "Parameters" && inputs.every((input) => input === only || !Number(input.min));
  return alone
    ? anyOf([wrapped, allOf([resourceSchema(api, only), { not: patternSchema({ resourceType: "Parameters" }) }])])
    : wrapped;
}

/** A lone resource that is called `return` comes without Parameters around it. */
function resultSchema(api: Api, outputs: JsonObject[]): Schema {
  const [only, other] = outputs;
  if (!only) return api.schemaOf("Resource");
  return !other && only.name === "return" && holdsResource(api, only)
    ? resourceSchema(api, only)
    : parametersSchema(api, outputs);
}

function parametersSchema(api: Api, parameters: JsonObject[]): Schema {
  return allOf([
    api.schemaOf("Parameters"),
    ...(parameters.length > 0 ? [listSchema(api, "parameter", parameters)] : []),
  ]);
}

/** An object whose list `parameter` or `part` has only these parameters, each as often as it is allowed. */
function listSchema(api: Api, list: string, parameters: JsonObject[]): Schema {
  const items = parameters.map((parameter) => {
    const { name, type, part, documentation } = parameter;
    const named = { description: textOf(documentation), ...patternSchema({ name }) };
    if (objectsIn(part).length > 0) return { ...named, allOf: [listSchema(api, "part", objectsIn(part))] };
    if (holdsResource(api, parameter))
      return { ...named, ...having({ name: { const: name }, resource: resourceSchema(api, parameter) }) };
    const property = `value${pascalCase(String(type))}`;
    const known = api.ctx.types.shape("Parameters", "Parameters.parameter")?.has(property);
    return known ? { ...named, required: ["name", property] } : named;
  });
  const counts = parameters.flatMap(({ name, min, max }) => {
    const bounds = { min: Number(min) || 0, max: /^\d+$/.test(`${max}`) ? Number(max) : Infinity };
    return bounds.min > 0 || bounds.max < Infinity ? containing(patternSchema({ name }), bounds) : [];
  });
  return {
    type: "object",
    properties: { [list]: { type: "array", items: anyOf(items), ...(counts.length > 0 && { allOf: counts }) } },
    ...(parameters.some(({ min }) => Number(min) > 0) && { required: [list] }),
  };
}
