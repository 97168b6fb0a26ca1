import type { Context, FileContent } from "@fcc/core";
import { type Resource, type StructureDefinition, toXml } from "@fcc/fhir";
import { splitRoute } from "../outputs.ts";
import { toSchematron } from "./schematron.ts";
import { toTurtle } from "./turtle.ts";

export function serialized(ctx: Context, resource: Resource, format: string): string {
  if (format === "ttl") return toTurtle(resource, ctx.types, ctx.config.canonical);
  return format === "xml" ? toXml(resource, ctx.types) : `${JSON.stringify(resource, null, 2)}\n`;
}

/** The raw file for `<format> <Type/id>`. A resource that could not be made gives an empty one. */
export function resourceFile(ctx: Context, formatAndKey: string): FileContent {
  const [format, key] = splitRoute(formatAndKey);
  const resource = ctx.resource(key);
  if (!resource) return "";
  if (format === "csv" || format === "xlsx")
    return (require("./sheets.ts") as typeof import("./sheets.ts")).profileSheet(ctx, key, format);
  return format === "sch" ? toSchematron(resource as StructureDefinition) : serialized(ctx, resource, format);
}
