import type { Context } from "@fcc/core";
import { extensionValue, type Resource } from "@fcc/fhir";

/** The media type that the config gives `Binary/<id>`. It marks the file of that name as the Binary's content. */
export function configuredFormat(id: string, ctx: Context): string | undefined {
  const [listing, name] = [ctx.config.resources[`Binary/${id}`], "implementationguide-resource-format"];
  const format =
    extensionValue(listing, `http://hl7.org/fhir/tools/StructureDefinition/${name}`) ?? extensionValue(listing, name);
  return typeof format === "string" ? format : undefined;
}

/** A package can hold only resources, so an instance of a logical model is published inside one. */
export function binaryOf(id: string, contentType: string, text: string): Resource {
  return { resourceType: "Binary", id, contentType, data: Buffer.from(text).toString("base64") };
}
