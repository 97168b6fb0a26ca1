import type { Place } from "@fcc/core";
import { table } from "../../html/blocks.ts";
import { embedded } from "../../html/embedded.ts";
import { link } from "../../html/links.ts";
import { inlineMarkdown } from "../../html/safe-markdown.ts";
import { unrendered } from "../../html/unrendered.ts";
import type { PageRun } from "../liquid/render.ts";
import { query } from "./sql.ts";

/** Returns what the tag prints. What it throws is reported at the tag. */
export type Tag = (argument: string, page: PageRun, place: () => Place) => string;

const parameter = /([\w-]+)\s*=\s*(?:"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|(\{\{.*?\}\}|\S+))/gs;

/** Jekyll's `{% include name key="text" other=variable %}`. The name may hold `{{ variables }}`. */
const include: Tag = (argument, page, place) => {
  const [written = ""] = /^(?:\{\{.*?\}\}|\S)+/s.exec(argument) ?? [];
  if (!written) throw new Error("it names no file.");
  const given = [...argument.slice(written.length).matchAll(parameter)].map(([, name, double, single, variable]) => [
    name,
    variable ? page.evaluate(variable.replace(/^\{\{|\}\}$/g, "")) : (double ?? single)?.replace(/\\(["'])/g, "$1"),
  ]);
  const name = page
    .interpolate(written)
    .trim()
    .replace(/^(["'])(.*)\1$/, "$2");
  return page.include(name, given.length ? { include: Object.fromEntries(given) } : {}, place);
};

/** `{% sql query %}`, or with `{"query", "columns": [{"source", "title", "type", "target"}]}` in its place. */
const sql: Tag = (argument, { ctx }) => {
  type Column = { source?: string; name?: string; title?: string; type?: string; target?: string };
  const control: { query: string; columns?: Column[] } = argument.startsWith("{")
    ? JSON.parse(argument)
    : { query: argument.replace(/^fmt:\S*/, "") };
  const rows = query(ctx, control.query);
  const columns = control.columns ?? Object.keys(rows[0] ?? {}).map((source): Column => ({ source }));
  const cells = rows.map((row) =>
    columns.map(({ source, name, type, target }) => {
      const value = row[source ?? name ?? ""];
      if (target) return link(row[target], value);
      return typeof value === "string" && type !== "text" ? inlineMarkdown(ctx, value) : value;
    }),
  );
  const headings = columns.map(({ title, name, source }) => title ?? name ?? source);
  return embedded(table(headings, cells).text);
};

const sqlToData: Tag = (argument, page) => {
  const [, name, text] = /^([\w-]+)\s+(.+)$/s.exec(argument) ?? [];
  if (!name || !text) throw new Error("write it as {% sqlToData name SELECT ... %}.");
  const value = query(page.ctx, text);
  page.setData(name, value);
  Object.assign(page.scope.bottom(), { [name]: value });
  return "";
};

export const standardTags: Record<string, Tag> = {
  include,
  include_relative: include,
  include_cached: include,
  // The site has one language, so a fragment's variant is the fragment.
  "lang-fragment": include,
  fragment: (argument, page) =>
    embedded(
      (require("./fragment.ts") as typeof import("./fragment.ts")).fragment(page, page.interpolate(argument)).text,
    ),
  sql,
  sqlToData,
  "multi-map": (argument, { ctx }) =>
    embedded((require("./multi-map.ts") as typeof import("./multi-map.ts")).multiMap(ctx, argument).text),
  "class-diagram": (argument, { ctx }) =>
    embedded((require("./class-diagram.ts") as typeof import("./class-diagram.ts")).classDiagram(ctx, argument).text),
  dataset: () => embedded(unrendered("fcc does not read data sets.").text),
  json: (argument, { ctx }) => (require("./json.ts") as typeof import("./json.ts")).jsonTag(ctx, argument),
};
