import type { Context } from "@fcc/core";
import { type JsonObject, objectsIn, textsIn } from "@fcc/fhir";
import { table } from "../../../html/blocks.ts";
import { embedded } from "../../../html/embedded.ts";
import { canonicalLink, codeLink, link, lookup, resourceLink } from "../../../html/links.ts";
import { inlineMarkdown } from "../../../html/safe-markdown.ts";
import { html, render } from "../../../html/template.ts";
import { query } from "./query.ts";

export { query };

/** As in SQL, a column's name has no case. */
function valueIn(row: JsonObject, column: unknown): unknown {
  return Object.entries(row).find(([name]) => name.toLowerCase() === String(column).toLowerCase())?.[1];
}

function cell(
  ctx: Context,
  row: JsonObject,
  { source, name, title, type, target, system, display }: JsonObject,
): unknown {
  const value = valueIn(row, source ?? name ?? title);
  if (value === null || value === undefined) return undefined;
  const text = String(value);
  if (target) return link(valueIn(row, target), text);
  switch (type) {
    case "text":
      return text;
    case "markdown":
      return inlineMarkdown(ctx, text);
    case "link":
    case "url":
      return link(text);
    case "coding":
      return html`${codeLink(ctx, String(valueIn(row, system) ?? system ?? ""), text)} ${valueIn(row, display)}`;
    default: {
      const own = type === "resource" ? ctx.entries()[Number(text) - 1] : undefined;
      if (own) return resourceLink(ctx, own.key);
      return text.includes(":") && lookup(ctx, text) ? canonicalLink(ctx, text) : inlineMarkdown(ctx, text);
    }
  }
}

/** `{% sql query %}`, or with `{"query", "columns", "titles", "codeSystems"}` in its place (HL7's DBBuilder.processSQL). */
export function sqlTag(ctx: Context, argument: string): string {
  const control: JsonObject = argument.startsWith("{")
    ? JSON.parse(argument)
    : { query: argument.replace(/^fmt:\S*/, "") };
  const rows = query(ctx, String(control.query), textsIn(control.codeSystems));
  const given = objectsIn(control.columns);
  const columns: JsonObject[] = given.length ? given : Object.keys(rows[0] ?? {}).map((source) => ({ source }));
  const [only, ...others] = rows.flatMap((row) =>
    columns.map(({ source, name, title }) => valueIn(row, source ?? name ?? title)),
  );
  // One value is part of the sentence around it.
  if (only != null && !others.length)
    return typeof only === "number" ? String(only) : embedded(`<span>${render(only)}</span>`);
  const shown = table(
    columns.map(({ title, name, source }) => title ?? name ?? source),
    rows.map((row) => columns.map((column) => cell(ctx, row, column))),
  );
  return embedded(control.titles === false ? shown.text.replace(/<thead>.*?(?=<tbody>)/s, "") : shown.text);
}
