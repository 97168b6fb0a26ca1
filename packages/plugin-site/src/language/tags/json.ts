import { posix } from "node:path";
import type { Context } from "@fcc/core";
import { parseExact } from "@fcc/fhir";
import { untypedTree } from "@fcc/fhirpath";
import { LiquidError, parseTemplate, renderTemplate } from "@fcc/fhirpath/liquid";
import { markdown } from "../../html/safe-markdown.ts";

/** `{% json data.json template.liquid %}`, with both paths from the guide's root. The template is FHIR's Liquid. */
export function jsonTag(ctx: Context, argument: string): string {
  const [data, template] = argument.split(/\s+/).map((name) => {
    const file = [name, `input/${name}`].map(posix.normalize).find((path) => ctx.readText(path) !== undefined);
    if (!file) throw new Error(`the guide has no file "${name}" that a page may show.`);
    return { file, text: ctx.readText(file) as string };
  });
  if (!data || !template) throw new Error("write it as {% json data.json template.liquid %}.");
  const json = parseExact(data.text);
  try {
    return renderTemplate(
      parseTemplate(template.text, template.file),
      untypedTree(Array.isArray(json) ? { items: json } : json),
      {
        evaluate: ctx.fhirpath,
        markdown: (text) => markdown(ctx, text).text,
      },
    ).trim();
  } catch (error) {
    throw error instanceof LiquidError ? new Error(`${error.file}:${error.line}: ${error.message}`) : error;
  }
}
