import { type BlockRule, lines } from "./block-reader.ts";
import { Cursor, trim, trimEnd } from "./cursor.ts";
import { codeSpan, readSpans } from "./spans.ts";
import { type Definitions, type Element, element, type Fault, leaf } from "./tree.ts";

const pipe = /(?<!\\)\|/;
const rowLine = /(?=[^\n]*(?<!\\)\|)[^\n]*\n/y;
const separator = /^(?=.*-)[+|: \t-]+$/;
const footerSeparator = /^(?=.*=)[+|: \t=]+$/;
const piece = /\\\||<code.*?>.*?<\/code>|[^|`\\<]+|[^`]/y;

/** A pipe in a code span or in `<code>` parts no cells. */
function cellsOf(line: string, hasLeadingPipe: boolean): string[] {
  const cursor = new Cursor(line);
  const cells = [""];
  while (!cursor.done) {
    const from = cursor.at;
    if (!cursor.take(piece)) codeSpan(cursor);
    const text = line.slice(from, cursor.at);
    if (text === "|") cells.push("");
    else cells[cells.length - 1] += text === "\\|" ? "|" : text;
  }
  const texts = cells.map(trim);
  if (hasLeadingPipe && !texts[0]) texts.shift();
  if (!texts.at(-1)) texts.pop();
  return texts;
}

/** Whether each line has a pipe outside code and HTML. */
function isAllRows(text: string, definitions: Definitions): boolean {
  if (!/[`<]/.test(text)) return true;
  const outside = readSpans(text, definitions, "code").map((node) => {
    if (typeof node === "string") return node;
    return node.name === "#text" ? node.children.join("") : (node.text ?? "").replace(/[^\n]/g, "");
  });
  return outside
    .join("")
    .split("\n")
    .every((line) => pipe.test(line));
}

function alignmentsOf(line: string): (string | undefined)[] {
  return [...line.matchAll(/(:?)-+(:?)/g)].map(([, left, right]) =>
    left && right ? "center" : right ? "right" : left && "left",
  );
}

/** Any lines that all have a pipe are a table, if they stand apart. It needs no header, and rows may differ in length. */
export const table: BlockRule = (reader) => {
  const { cursor } = reader;
  if (!reader.isAfterBoundary || !cursor.sees(rowLine)) return false;
  const from = cursor.at;
  const rows: string[] = [];
  while (cursor.sees(rowLine)) rows.push(trimEnd(cursor.line()));
  const isTable = cursor.sees(lines.boundary) && isAllRows(rows.join("\n"), reader.definitions);
  const made = isTable ? tableOf(rows) : undefined;
  if (!made) cursor.at = from;
  return made !== undefined && reader.add(made);
};

function tableOf(written: string[]): Element | undefined {
  const hasLeadingPipe = /^[ \t]*\|/.test(written[0] as string);
  const groups: { name: string; rows: string[][] }[] = [];
  let rows: string[][] = [];
  let alignments: ReturnType<typeof alignmentsOf> | undefined;
  let isFooter = false;
  const close = (name: string): void => {
    if (rows.length) groups.push({ name, rows });
    rows = [];
  };
  for (const line of written) {
    if (separator.test(line)) {
      if (!rows.length || isFooter) continue;
      close(alignments ? "tbody" : "thead");
      alignments ??= alignmentsOf(line);
    } else if (footerSeparator.test(line)) {
      close("tbody");
      isFooter = true;
    } else rows.push(cellsOf(line, hasLeadingPipe));
  }
  close(isFooter ? "tfoot" : "tbody");
  if (!groups.some(({ name }) => name === "tbody")) return undefined;
  const width = groups.flatMap((group) => group.rows).reduce((most, { length }) => Math.max(most, length), 0);
  const row = (cells: string[], name: string): Element[] =>
    Array.from({ length: width }, (_, at) =>
      element(
        name,
        [leaf("#spans", cells[at] || "\u00A0")],
        alignments?.[at] ? { style: `text-align: ${alignments[at]}` } : undefined,
      ),
    );
  const group = ({ name, rows }: (typeof groups)[number]): Element =>
    element(
      name,
      rows.map((cells) => element("tr", row(cells, name === "thead" ? "th" : "td"))),
    );
  return element("table", groups.map(group));
}

/** For a paragraph that has the line under a table's header. */
export function crowdedTable(paragraph: string): Fault | undefined {
  const rows = paragraph.includes("|") ? paragraph.split("\n") : [];
  const at = rows.findIndex((line, at) => at > 0 && line.includes("|") && line.includes("--") && separator.test(line));
  return at > 0 ? { kind: "crowded-table", text: trim(rows[at - 1] as string) } : undefined;
}
