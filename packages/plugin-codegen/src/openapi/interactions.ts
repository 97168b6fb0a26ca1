import { type JsonObject, textsIn } from "@fcc/fhir";
import { partsOf, supportNote } from "../model/statement.ts";
import { allOf, anyOf, having, type Schema } from "../schema/keywords.ts";
import { paragraphs } from "../texts.ts";
import type { Api, Endpoint } from "./api.ts";
import { combinations, type QueryParameter, searchParameters } from "./search.ts";

const header = (name: string, description: string, required = false): JsonObject => ({
  name,
  in: "header",
  description,
  required,
  schema: { type: "string" },
});

/** The description of each interaction that the holders have, by its code. */
function interactionsOf(holders: JsonObject[]): Map<unknown, string | undefined> {
  const parts = partsOf(holders, "interaction").reverse();
  return new Map(parts.map((part) => [part.code, paragraphs(part.documentation, supportNote(part))]));
}

function addSearch(api: Api, base: string, name: string, parameters: QueryParameter[], description?: string): void {
  const responses = { 200: api.response("The matches, in a searchset.", api.schemaOf("Bundle")) };
  api.add("get", base || "/", {
    name: `search ${name}`,
    summary: `Search ${name}`,
    description,
    parameters,
    responses,
  });
  const fields = parameters.map(({ name, description, schema }) => [name, { description, ...schema }]);
  const schema = { type: "object", properties: Object.fromEntries(fields) };
  api.add("post", `${base}/_search`, {
    name: `search ${name} by post`,
    summary: `Search ${name}, with the parameters in the body`,
    description,
    requestBody: { content: { "application/x-www-form-urlencoded": { schema } } },
    responses,
  });
}

function addHistory(api: Api, base: string, name: string, description?: string): void {
  const types = Object.entries({ _count: "unsignedInt", _since: "instant", _at: "string" });
  api.add("get", `${base}/_history`, {
    name: `history ${name}`,
    summary: `History of ${name}`,
    description,
    parameters: types.map(([name, type]) => ({ name, in: "query", schema: api.schemaOf(type) })),
    responses: { 200: api.response("The versions, newest first.", api.schemaOf("Bundle")) },
  });
}

export function addSystemInteractions(api: Api, rest: JsonObject[]): void {
  const has = interactionsOf(rest);
  api.add("get", "/metadata", {
    name: "capabilities",
    summary: "Read the server's CapabilityStatement",
    responses: { 200: api.response("What the server supports.", api.schemaOf("CapabilityStatement")) },
  });
  const kinds = ["transaction", "batch"].filter((code) => has.has(code));
  if (kinds.length > 0) {
    api.add("post", "/", {
      name: kinds.join(" or "),
      summary: `Run a ${kinds.join(" or ")}`,
      description: paragraphs(...kinds.map((code) => has.get(code))),
      requestBody: api.body(allOf([api.schemaOf("Bundle"), having({ type: { enum: kinds } })])),
      responses: { 200: api.response("The outcome of each entry.", api.schemaOf("Bundle")) },
    });
  }
  if (has.has("search-system")) addSearch(api, "", "all", searchParameters(rest, api), has.get("search-system"));
  if (has.has("history-system")) addHistory(api, "", "all", has.get("history-system"));
}

/** `profile` holds for every resource of a type. A `supportedProfile` holds only for some, so it is one alternative. */
function resourceSchema(api: Api, type: string, holders: JsonObject[]): Schema {
  const schemas = (element: string): Schema[] =>
    [...new Set(holders.flatMap((holder) => textsIn(holder[element])))].flatMap((url) => {
      const schema = api.profileSchema(url);
      if (!schema) api.missing(url, `has plain ${type} in its place`);
      return schema ? [schema] : [];
    });
  return anyOf([...schemas("supportedProfile"), schemas("profile")[0] ?? api.schemaOf(type)]);
}

/** `holders` are the `rest.resource` entries for one type. */
export function addResourceInteractions(
  api: Api,
  type: string,
  holders: JsonObject[],
  rest: JsonObject[],
  patchFormats: string[],
): void {
  const has = interactionsOf(holders);
  const setting = (name: string): unknown => holders.find((holder) => holder[name] !== undefined)?.[name];
  const [base, instance] = [`/${type}`, `/${type}/{id}`];
  const schema = resourceSchema(api, type, holders);
  const criteria = searchParameters([...holders, ...rest], api);
  const found = { 200: api.response(`The ${type}.`, schema) };
  const created = {
    201: { ...api.response(`The ${type} was created.`, schema), headers: { Location: { schema: { type: "string" } } } },
  };
  const about = (code: string, summary: string): Pick<Endpoint, "name" | "summary" | "description"> => ({
    name: `${code} ${type}`,
    summary,
    description: has.get(code),
  });
  const ifMatch = header(
    "If-Match",
    "The version that is to be changed.",
    setting("versioning") === "versioned-update",
  );
  const change = (method: "put" | "patch" | "delete", conditional: boolean, endpoint: Endpoint): void => {
    api.add(method, instance, endpoint);
    if (!conditional) return;
    const parameters = criteria.filter(({ name }) => !/^_(rev)?include$/.test(name));
    api.add(method, base, {
      ...endpoint,
      name: `conditional ${endpoint.name}`,
      summary: `${endpoint.summary}, found by a search`,
      parameters,
    });
  };

  if (has.has("search-type"))
    addSearch(api, base, type, criteria, paragraphs(has.get("search-type"), combinations(holders)));
  if (has.has("create")) {
    const parameters =
      setting("conditionalCreate") === true ? [header("If-None-Exist", "A search that must match nothing.")] : [];
    api.add("post", base, {
      ...about("create", `Create ${type}`),
      parameters,
      requestBody: api.body(schema),
      responses: created,
    });
  }
  if (has.has("read")) {
    const conditional = setting("conditionalRead");
    const parameters = [
      ...(conditional === "modified-since" || conditional === "full-support"
        ? [header("If-Modified-Since", "An HTTP date.")]
        : []),
      ...(conditional === "not-match" || conditional === "full-support"
        ? [header("If-None-Match", "A version's ETag.")]
        : []),
    ];
    const responses = { ...found, ...(parameters.length > 0 && { 304: { description: "It has not changed." } }) };
    api.add("get", instance, { ...about("read", `Read ${type}`), parameters, responses });
  }
  if (has.has("vread"))
    api.add("get", `${instance}/_history/{vid}`, { ...about("vread", `Read a version of ${type}`), responses: found });
  if (has.has("update")) {
    const responses = { ...found, ...(setting("updateCreate") !== false && created) };
    change("put", setting("conditionalUpdate") === true, {
      ...about("update", `Update ${type}`),
      parameters: [ifMatch],
      requestBody: api.body(schema),
      responses,
    });
  }
  if (has.has("patch")) {
    const requestBody = {
      required: true,
      content: Object.fromEntries(patchFormats.map((format) => [format, patchContent(api, format)])),
    };
    change("patch", setting("conditionalPatch") === true, {
      ...about("patch", `Patch ${type}`),
      parameters: [ifMatch],
      requestBody,
      responses: found,
    });
  }
  if (has.has("delete")) {
    const responses = {
      200: api.response("It was deleted.", api.schemaOf("OperationOutcome")),
      204: { description: "It was deleted." },
    };
    change("delete", ["single", "multiple"].includes(`${setting("conditionalDelete")}`), {
      ...about("delete", `Delete ${type}`),
      responses,
    });
  }
  if (has.has("history-instance")) addHistory(api, instance, `one ${type}`, has.get("history-instance"));
  if (has.has("history-type")) addHistory(api, base, type, has.get("history-type"));
}

function patchContent(api: Api, format: string): JsonObject {
  if (format.includes("json-patch"))
    return { schema: { type: "array", items: { type: "object", required: ["op", "path"] } } };
  return format.includes("json") ? { schema: api.schemaOf("Parameters") } : {};
}
