import { label } from "@fcc/core";
import type { Resource } from "@fcc/fhir";
import { code, counted } from "../../html/blocks.ts";
import { highlight } from "../../html/highlight.ts";
import { type Html, html, phrase } from "../../html/template.ts";

/** What a Binary holds, where that is text or a picture. */
export function binaryContent({ contentType, data }: Resource): Html {
  const type = String(contentType ?? "");
  if (typeof data !== "string") return html`<p>${phrase("No data of type {type}.", { type: code(type) })}</p>`;
  if (/^image\/[\w+.-]+$/.test(type))
    return html`<img src="data:${type};base64,${data}" alt="${label("The Binary's image")}">`;
  const bytes = Buffer.from(data, "base64");
  const language = /ndjson|json|xml|^text\//.exec(type)?.[0];
  if (!language)
    return html`<p>${phrase("{size} of {type}.", { size: counted(bytes.length, "byte"), type: code(type) })}</p>`;
  return highlight(bytes.toString().trimEnd(), language === "ndjson" ? "json" : language);
}
