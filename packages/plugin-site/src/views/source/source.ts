import { type Context, type GuideEntry, label } from "@fcc/core";
import { isObject, type Resource } from "@fcc/fhir";
import { fhirLinker } from "../../html/fhir-linker.ts";
import { highlight } from "../../html/highlight.ts";
import { type Html, html } from "../../html/template.ts";
import { serialized } from "./formats.ts";

/** Past this many characters a browser labours over the coloured text. */
const maxShown = 1_000_000;

export function linkedSource(ctx: Context, resource: Resource, format: string): Html {
  const text = serialized(ctx, resource, format).trimEnd();
  if (text.length <= maxShown) return highlight(text, format, fhirLinker(ctx));
  const start = text.slice(0, text.lastIndexOf("\n", maxShown));
  return html`${highlight(`${start}\n…`, format, fhirLinker(ctx))}<p>${label("The rest is in the raw file.")}</p>`;
}

/** The JSON or XML page. It leaves out what fcc generated, which would bury what the author wrote. */
export function sourceView(ctx: Context, entry: GuideEntry, resource: Resource, format: string): Html {
  const omitted = new Set<string>();
  if (resource.snapshot && resource.differential) omitted.add(label("the snapshot"));
  const written = ctx.transformed(entry.key) as Resource;
  const shown = omitted.size ? { ...written, snapshot: undefined } : written;
  if (hasNarrative(resource) && !hasNarrative(written)) omitted.add(label("the generated narrative"));
  const file = `${entry.fileStem}.${format}`;
  return html`<p class="source-bar"><a href="${file}">${label("Raw {format}", { format: format.toUpperCase() })}</a><a href="${file}" download>${label("Download")}</a>
    ${omitted.size > 0 && html`<small>${label("The raw file also has {parts}.", { parts: [...omitted].join(` ${label("and")} `) })}</small>`}</p>
    ${linkedSource(ctx, shown, format)}`;
}

function hasNarrative({ text, entry }: Resource): boolean {
  const inEntry = (item: unknown): boolean => isObject(item) && isObject(item.resource) && "text" in item.resource;
  return text?.div !== undefined || (Array.isArray(entry) && entry.some(inEntry));
}
