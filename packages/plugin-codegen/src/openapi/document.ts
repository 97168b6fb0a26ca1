import type { Context } from "@fcc/core";
import { extensionsOf, type JsonObject, objectsIn, textsIn } from "@fcc/fhir";
import type { Model } from "../model/model.ts";
import { resourcesOf, restOf, statementsIn, supportNote } from "../model/statement.ts";
import { paragraphs, textOf } from "../texts.ts";
import { Api } from "./api.ts";
import { addResourceInteractions, addSystemInteractions } from "./interactions.ts";
import { addOperations } from "./operations.ts";

/** The OpenAPI 3.1 document for one of the guide's CapabilityStatements. It holds every schema that it uses. */
export function openApiOf(key: string, model: Model, ctx: Context): JsonObject {
  const statements = statementsIn(key, ctx);
  const [statement = {}] = statements;
  const rest = restOf(statements);
  const typed = resourcesOf(rest).filter(({ type }) => /^[A-Z]\w*$/.test(String(type)));
  const resources = Map.groupBy(typed, ({ type }) => String(type));
  const mediaTypes = mediaTypesOf(statement.format, "application/fhir+json");
  const api = new Api(ctx, model, { key, mediaTypes, resourceTypes: [...resources.keys()] });
  for (const url of statements.flatMap(({ imports }) => textsIn(imports))) {
    if (!ctx.resolve(url, "CapabilityStatement")) api.missing(url, "lacks what that statement offers");
  }

  addSystemInteractions(api, rest);
  addOperations(api, rest);
  const patchFormats = mediaTypesOf(statement.patchFormat, "application/json-patch+json");
  for (const [type, holders] of resources) {
    addResourceInteractions(api, type, holders, rest, patchFormats);
    addOperations(api, holders, type);
  }

  const oauth = oauthOf(rest);
  const security = rest.flatMap((item) => objectsIn(item.security));
  const url = textOf(objectsIn(statement.implementation)[0]?.url);
  return {
    openapi: "3.1.0",
    info: {
      title: textOf(statement.title) ?? textOf(statement.name) ?? key,
      version: textOf(statement.version) ?? ctx.config.version,
      description: paragraphs(
        statement.description,
        ...rest.map((item) => item.documentation),
        ...security.map((item) => item.description),
      ),
    },
    ...(url && { servers: [{ url }] }),
    ...(oauth && { security: [{ oauth: [] }] }),
    tags: [
      { name: "System" },
      ...[...resources].map(([name, [first = {}]]) => ({
        name,
        description: paragraphs(first.documentation, supportNote(first)),
      })),
    ],
    paths: api.paths,
    components: { schemas: api.schemas(), ...(oauth && { securitySchemes: { oauth } }) },
  };
}

/** A statement may write `json`, `xml` and `ttl` for short. */
function mediaTypesOf(formats: unknown, fallback: string): string[] {
  const types = textsIn(formats).map((format) =>
    format.includes("/") ? format : `application/fhir+${format.replace("ttl", "turtle")}`,
  );
  return types.length > 0 ? [...new Set(types)] : [fallback];
}

/** From SMART's `oauth-uris` extension. */
function oauthOf(rest: JsonObject[]): JsonObject | undefined {
  const [uris] = rest
    .flatMap(({ security }) => objectsIn(security))
    .flatMap((item) =>
      extensionsOf(item, "http://fhir-registry.smarthealthit.org/StructureDefinition/oauth-uris").concat(
        extensionsOf(item, "oauth-uris"),
      ),
    );
  const [authorizationUrl, tokenUrl] = ["authorize", "token"].map(
    (part) => uris && textOf(extensionsOf(uris, part)[0]?.valueUri),
  );
  if (!authorizationUrl || !tokenUrl) return undefined;
  return { type: "oauth2", flows: { authorizationCode: { authorizationUrl, tokenUrl, scopes: {} } } };
}
