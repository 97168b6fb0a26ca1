import { type Context, defineTask } from "@fcc/core";
import { problems } from "../../problems.ts";

/** Spreadsheets part fields with a semicolon where a comma marks decimals, and some save `.csv` with tabs. */
function delimiterOf(file: string, text: string): string {
  if (/\.tsv$/i.test(file)) return "\t";
  const [header = "", ...rows] = text
    .replace(/"[^"]*"/g, "x")
    .split("\n", 50)
    .filter((line) => line.trim());
  const used = [",", ";", "\t"].filter((mark) => header.includes(mark));
  const misfits = (mark: string): number =>
    rows.filter((row) => row.split(mark).length !== header.split(mark).length).length;
  return used.sort((a, b) => misfits(a) - misfits(b) || header.split(b).length - header.split(a).length)[0] ?? ",";
}

/** For one file. When every row is off, the header is at fault. */
const mostReported = 10;

function rowsOf(ctx: Context, file: string, whole: string): unknown {
  const { parse } = require("csv-parse/sync") as typeof import("csv-parse/sync");
  const [declaration = "", declared] = /^"?sep=(.)"?[ \t,;]*(?=\n|$)/i.exec(whole) ?? [];
  const text = whole.slice(declaration.length);
  const delimiter = declared ?? delimiterOf(file, text);
  const options = { delimiter, relax_column_count: true, relax_quotes: true, skip_empty_lines: true, info: true };
  const [header, ...rows] = parse(text, options) as unknown as { record: string[]; info: { lines: number } }[];
  const names = header?.record ?? [];
  let reported = 0;
  return rows.map(({ record, info }) => {
    const [width, last] = [names.length, record.findLastIndex(Boolean) + 1];
    const isShort = last > 0 && record.length < names.findLastIndex(Boolean) + 1;
    if ((last > width || isShort) && ++reported <= mostReported) {
      const line = info.lines - record.join("").split("\n").length + 1;
      ctx.report(problems["uneven-row"]({ fields: record.length, width }), { file, line });
    }
    if (last > width) record[width - 1] = record.slice(width - 1, last).join(delimiter);
    // As in Jekyll, an empty cell is nil, and so false in an `if`.
    return Object.fromEntries(names.map((name, at) => [name, record[at] || null]));
  });
}

function parseData(ctx: Context, file: string, text: string): unknown {
  if (/\.[ct]sv$/i.test(file)) return rowsOf(ctx, file, text);
  if (/\.json$/i.test(file)) return JSON.parse(text);
  return (require("yaml") as typeof import("yaml")).parse(text, { uniqueKeys: false, merge: true, logLevel: "error" });
}

/** The content of a JSON, YAML, CSV or TSV file. */
export const dataIn = defineTask("site:data", (ctx, file): unknown => {
  try {
    return parseData(ctx, file, ctx.readText(file) ?? "");
  } catch (error) {
    const { message, lines, linePos } = error as Error & { lines?: number; linePos?: { line: number }[] };
    ctx.report(problems["bad-data"](message.split("\n")[0] as string), { file, line: lines ?? linePos?.[0]?.line });
    return undefined;
  }
});
