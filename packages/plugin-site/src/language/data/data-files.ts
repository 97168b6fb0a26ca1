import { defineTask } from "@fcc/core";
import { problems } from "../../problems.ts";

function rowsOf(text: string, delimiter: string): unknown {
  const { parse } = require("csv-parse/sync") as typeof import("csv-parse/sync");
  const options = { delimiter, relax_column_count: true, relax_quotes: true, skip_empty_lines: true };
  const [names = [], ...rows] = parse(text, options) as string[][];
  // As in Jekyll, an empty cell is nil, and so false in an `if`.
  return rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at] || null])));
}

function parseData(file: string, text: string): unknown {
  if (/\.[ct]sv$/i.test(file)) return rowsOf(text, /\.csv$/i.test(file) ? "," : "\t");
  if (/\.json$/i.test(file)) return JSON.parse(text);
  return (require("yaml") as typeof import("yaml")).parse(text, { uniqueKeys: false, merge: true, logLevel: "error" });
}

/** The content of a JSON, YAML, CSV or TSV file. */
export const dataIn = defineTask("site:data", (ctx, file): unknown => {
  try {
    return parseData(file, ctx.readText(file) ?? "");
  } catch (error) {
    const { message, lines, linePos } = error as Error & { lines?: number; linePos?: { line: number }[] };
    ctx.report(problems["bad-data"](message.split("\n")[0] as string), { file, line: lines ?? linePos?.[0]?.line });
    return undefined;
  }
});
