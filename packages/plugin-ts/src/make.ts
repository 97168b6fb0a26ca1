import { type Context, type Declaration, defineTask, type Loaded, type SourceLocation } from "@fcc/core";
import { isObject, type JsonObject, type Resource, splitCanonical, typeUrl } from "@fcc/fhir";
import type { Definition } from "./authoring/definition.ts";
import { type Spot, spotOf } from "./authoring/origins.ts";
import { bodyOf, spotOfDefinition } from "./modules/bodies.ts";
import { problems } from "./problems.ts";
import { unlessCircular } from "./resources/ancestors.ts";
import { declarationOf } from "./resources/declaration.ts";
import { fillImplied } from "./resources/implied-values.ts";
import { inOrder, JsonWriter } from "./resources/json.ts";
import { Names, typeOf } from "./resources/names.ts";
import { writeStructure } from "./structures/structure.ts";

/** A definition's resource. It is transient because its members know where they were written. */
const made = defineTask("ts:make", make, { transient: true });

/** The faults are reported here, since a task inside a cycle loses its reports, and a definition may mention itself. */
export function load(handle: string, ctx: Context): Loaded | undefined {
  const { loaded, reports = [] } = ctx.get(made, handle) ?? {};
  for (const [problem, place] of reports) ctx.report(problem, place);
  return loaded;
}

function make(ctx: Context, handle: string): { loaded?: Loaded; reports: Names["reports"] } | undefined {
  const declaration = ctx.get(declarationOf, handle);
  const { definition, content } = ctx.get(bodyOf, handle) ?? {};
  if (!declaration || !definition || !isObject(content)) return undefined;
  const { kind, of, listing } = definition["~spec"];
  const resourceType = declaration.resourceType ?? typeOf(of, ctx);
  const writer = new JsonWriter(new Names(ctx, resourceType && `${resourceType}/${declaration.id}`), declaration.file);
  const spot = spotOfDefinition(definition);

  let json: JsonObject | undefined;
  if (kind === "example") json = writeExample(definition, content, declaration, writer);
  else if (kind === "resource") json = writer.resource(content, `${resourceType}`, spot);
  else json = writeStructure(kind, content, declaration, writer, spot);
  const { reports } = writer.names;
  if (!json) return { reports };

  const defaults = kind === "example" ? {} : defaultsOf(declaration, json, ctx);
  for (const [key, value] of Object.entries({ resourceType, id: declaration.id, ...defaults })) json[key] ??= value;
  const { title, description } = Object(listing);
  const resource = inOrder(json, ctx.types.shape(`${resourceType}`)) as Resource;
  return { loaded: { resource, title, description }, reports };
}

function defaultsOf({ resourceType, url, name }: Declaration, json: JsonObject, ctx: Context): JsonObject {
  const common = name === undefined ? {} : { url, name, status: ctx.config.status };
  if (resourceType === "CodeSystem") return { ...common, content: json.supplements ? "supplement" : "complete" };
  if (resourceType !== "CapabilityStatement") return common;
  const date = json.date ?? ctx.date();
  return { ...common, date, kind: "requirements", fhirVersion: ctx.target.fhir, format: ["json"] };
}

function writeExample(
  definition: Definition,
  body: JsonObject,
  { expectedCode }: Declaration,
  writer: JsonWriter,
): JsonObject | undefined {
  const { names } = writer;
  const { ctx } = names;
  const { of } = definition["~spec"];
  const spot = spotOfDefinition(definition, 0);
  const url = names.url(of, "StructureDefinition", spot);
  if (!url) return undefined;
  if (!ctx.lookup(url, "StructureDefinition")) return names.reportUnknown(url, "StructureDefinition", spot);
  // A profile without a type is faulty, and has its own report.
  const type = typeOf(of, ctx);
  if (!type) return undefined;
  if (!ctx.types.isResourceType(type))
    return names.report(problems["bad-definition"](`An example must be a resource, and ${type} is not one.`), spot);
  if (body.resourceType !== undefined && body.resourceType !== type) {
    const message = `This is an example of ${type}. Leave the resourceType out.`;
    return names.report(problems["bad-definition"](message), spotOf(body, "resourceType") ?? spot);
  }

  const json = writer.resource(body, type, spotOfDefinition(definition));
  if (url === typeUrl(type)) return json;
  const withheld = new Set(Object.keys(body).filter((key) => body[key] === null));
  const profile = ctx.structure(url);
  if (profile) fillImplied(json, profile, { withheld, keepsWritten: expectedCode !== undefined }, ctx);
  if (!withheld.has("meta")) claim(json, url);
  return json;
}

function claim(example: JsonObject, url: string): void {
  example.meta ??= {};
  if (!isObject(example.meta)) return;
  example.meta.profile ??= [];
  const { profile } = example.meta;
  const isSame = (claimed: unknown): boolean => splitCanonical(String(claimed)).url === splitCanonical(url).url;
  if (Array.isArray(profile) && !profile.some(isSame)) profile.push(url);
}

/** Where an element is written, or else the nearest one above it that is. */
export function locate(handle: string, path: string, ctx: Context): SourceLocation | undefined {
  const definition = ctx.get(bodyOf, handle)?.definition;
  if (!definition) return undefined;
  let spot: Spot = spotOfDefinition(definition);
  const steps = (path.match(/[^.[\]]+/g) ?? []).slice(1);
  let value: unknown = steps.length > 0 && unlessCircular(() => ctx.get(made, handle))?.loaded?.resource;
  for (const [at, step] of steps.entries()) {
    if (typeof value !== "object" || value === null) break;
    const next = steps.slice(at + 1).find((later) => !/^\d+$/.test(later));
    const key = `_${step}` in value && (next !== undefined || !(step in value)) ? `_${step}` : step;
    spot = spotOf(value, key) ?? spot;
    value = Reflect.get(value, key);
  }
  return { file: spot.file, line: spot.line, column: spot.column };
}
