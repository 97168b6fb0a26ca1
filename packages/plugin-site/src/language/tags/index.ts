import type { Place } from "@fcc/core";
import { embedded } from "../../html/embedded.ts";
import { unrendered } from "../../html/unrendered.ts";
import type { PageRun } from "../liquid/render.ts";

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

const queries = (): typeof import("./sql/index.ts") => require("./sql/index.ts");

const sqlToData: Tag = (argument, page) => {
  const [, name, text] = /^([\w-]+)\s+(.+)$/s.exec(argument) ?? [];
  if (!name || !text) throw new Error("write it as {% sqlToData name SELECT ... %}.");
  const value = queries().query(page.ctx, text);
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
  sql: (argument, { ctx }) => queries().sqlTag(ctx, argument),
  sqlToData,
  "multi-map": (argument, { ctx }) =>
    embedded((require("./multi-map.ts") as typeof import("./multi-map.ts")).multiMap(ctx, argument).text),
  "class-diagram": (argument, { ctx }) =>
    embedded((require("./class-diagram.ts") as typeof import("./class-diagram.ts")).classDiagram(ctx, argument).text),
  dataset: () => embedded(unrendered("fcc does not read data sets.").text),
  json: (argument, { ctx }) => (require("./json.ts") as typeof import("./json.ts")).jsonTag(ctx, argument),
};
