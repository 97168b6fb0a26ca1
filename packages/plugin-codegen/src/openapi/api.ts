import type { Context } from "@fcc/core";
import { type JsonObject, splitCanonical, typeUrl } from "@fcc/fhir";
import type { Model } from "../model/model.ts";
import { camelCase, Names } from "../model/names.ts";
import { problems } from "../problems.ts";
import type { Schema } from "../schema/keywords.ts";
import { type Definition, SchemaWriter } from "../schema/schema-writer.ts";

export type Method = "get" | "put" | "post" | "patch" | "delete";

export interface Endpoint extends JsonObject {
  /** Words that become its unique `operationId`. */
  name: string;
  summary: string;
  description?: string;
  parameters?: JsonObject[];
  responses: Record<string, JsonObject>;
}

/** The guide's names and the shared files' are one scope here. */
function componentName({ file, name }: Definition): string {
  return file === "fhir" || file === "codes" ? `${file}.${name}` : name;
}

/** The paths of one OpenAPI document, and the schemas that they use. */
export class Api {
  readonly paths: Record<string, JsonObject> = {};
  readonly #schemas: SchemaWriter;
  readonly #ids = new Names([]);
  readonly #missing = new Set<string>();

  constructor(
    readonly ctx: Context,
    private readonly model: Model,
    private readonly about: { key: string; mediaTypes: string[]; resourceTypes: string[] },
  ) {
    const locate = (definition: Definition): string => `#/components/schemas/${componentName(definition)}`;
    this.#schemas = new SchemaWriter(model, { locate, nested: about.resourceTypes });
  }

  /** The first endpoint for a path and method stays. */
  add(method: Method, path: string, { name, parameters = [], responses, ...rest }: Endpoint): void {
    const variables = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
      name,
      in: "path",
      required: true,
      schema: this.schemaOf("id"),
    }));
    const item = this.paths[path] ?? (variables.length > 0 ? { parameters: variables } : {});
    this.paths[path] = item;
    const distinct = [...Map.groupBy(parameters, (parameter) => `${parameter.in} ${parameter.name}`).values()];
    item[method] ??= {
      operationId: this.#ids.claim(camelCase(name)),
      tags: [/^\/([A-Z]\w*)/.exec(path)?.[1] ?? "System"],
      ...rest,
      ...(distinct.length > 0 && { parameters: distinct.map(([first]) => first) }),
      responses: { ...responses, default: this.response("The request failed.", this.schemaOf("OperationOutcome")) },
    };
  }

  isResourceType(type: string): boolean {
    return this.model.resources.has(type);
  }

  /** The schema of a FHIR type. An abstract type, such as `Resource`, gives that of any resource. */
  schemaOf(type: string): Schema {
    if (/^[a-z]\w*$/.test(type)) return this.#schemas.primitive(type);
    const declaration = this.model.structures.get(typeUrl(type));
    return declaration ? this.#schemas.refTo(declaration) : this.#schemas.anyResource();
  }

  profileSchema(canonical: string): Schema | undefined {
    const declaration =
      this.model.structures.get(canonical) ?? this.model.structures.get(splitCanonical(canonical).url);
    return declaration && this.#schemas.refTo(declaration);
  }

  /** Only JSON has a schema. */
  content(schema: Schema): JsonObject {
    return Object.fromEntries(this.about.mediaTypes.map((type) => [type, type.includes("json") ? { schema } : {}]));
  }

  body(schema: Schema, required = true): JsonObject {
    return { required, content: this.content(schema) };
  }

  response(description: string, schema: Schema): JsonObject {
    return { description, content: this.content(schema) };
  }

  missing(url: string, effect: string): void {
    if (this.#missing.has(url)) return;
    this.#missing.add(url);
    this.ctx.report(problems["missing-definition"]({ url, effect }), { resource: this.about.key, unresolved: url });
  }

  /** Ask last, when every path is added. */
  schemas(): Record<string, Schema> {
    return Object.fromEntries(this.#schemas.definitions().map((item) => [componentName(item), item.schema]));
  }
}
