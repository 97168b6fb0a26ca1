import type { Context } from "@fcc/core";
import { type Resource, toXml } from "@fcc/fhir";
import { splitRoute } from "../../route.ts";
import { toTurtle } from "./turtle.ts";

export function serialized(ctx: Context, resource: Resource, format: string): string {
  if (format === "ttl") return toTurtle(resource, ctx.types, ctx.config.canonical);
  return format === "xml" ? toXml(resource, ctx.types) : `${JSON.stringify(resource, null, 2)}\n`;
}

/** The raw file for `<format> <Type/id>`. A resource that could not be made gives an empty one. */
export function resourceFile(ctx: Context, formatAndKey: string): string {
  const [format, key] = splitRoute(formatAndKey);
  const resource = ctx.resource(key);
  return resource ? serialized(ctx, resource, format) : "";
}
