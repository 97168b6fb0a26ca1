import type { Context } from "@fcc/core";
import { cloneJson, isObject, type JsonObject, type Resource, walkResource } from "@fcc/fhir";
import { problems } from "./problems.ts";

const marker = "ig-loader-";

const mediaTypes: Record<string, string> = { cql: "text/cql", dcm: "application/dicom", feature: "text/x-gherkin" };

function mediaTypeOf(name: string): string {
  const extension = name.slice(name.lastIndexOf(".") + 1).toLowerCase();
  return Object.hasOwn(mediaTypes, extension) ? `${mediaTypes[extension]}` : Bun.file(name).type.replace(/;.*/, "");
}

/** Replaces the placeholder in `holder[key]` with the content of the file that it names. */
function load(holder: JsonObject, key: string, path: string, ctx: Context): void {
  const placeholder = holder[key];
  if (typeof placeholder !== "string" || !placeholder.startsWith(marker)) return;
  const name = placeholder.slice(marker.length);
  const folders = (ctx.config.parameters["path-binary"] ?? []).map((it) => it.replaceAll("\\", "/").replace(/\/$/, ""));
  const file = folders.flatMap((folder) => ctx.listFiles(folder)).find((listed) => listed.endsWith(`/${name}`));
  const bytes = file && ctx.readBytes(file);
  if (!bytes) {
    ctx.report(problems["attachment-missing"]({ name, folders }), { path: `${path}.${key}` });
    return;
  }
  delete holder[key];
  holder.contentType ??= mediaTypeOf(name);
  holder.data = bytes.toBase64();
}

/** Fills in each attachment whose `id`, and each Binary whose `data`, is `ig-loader-<file>`. */
export function withAttachments(resource: Resource, ctx: Context): Resource {
  if (!JSON.stringify(resource).includes(`"${marker}`)) return resource;
  const copy = cloneJson(resource);
  if (copy.resourceType === "Binary") load(copy, "data", "Binary", ctx);
  walkResource(copy, ctx.types, ({ value, property, path }) => {
    if (!isObject(value)) return;
    if (property.type === "Attachment") load(value, "id", path, ctx);
    else if (value.resourceType === "Binary") load(value, "data", path, ctx);
  });
  return copy;
}
