import type { Context } from "@fcc/core";
import type { Resource } from "@fcc/fhir";

/** The media type that the config gives `Binary/<id>`. It marks the file of that name as the Binary's content. */
export function configuredFormat(id: string, ctx: Context): string | undefined {
  const format = ctx.config.resources[`Binary/${id}`]?.extension?.find(({ url }) =>
    url?.endsWith("/StructureDefinition/implementationguide-resource-format"),
  )?.valueCode;
  return typeof format === "string" ? format : undefined;
}

/** A package can hold only resources, so an instance of a logical model is published inside one. */
export function binaryOf(id: string, contentType: string, text: string): Resource {
  return { resourceType: "Binary", id, contentType, data: Buffer.from(text).toString("base64") };
}
