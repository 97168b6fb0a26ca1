import type { Context, Place } from "@fcc/core";
import { shortened } from "../html/text.ts";
import { problems } from "../problems.ts";
import { type Fault, type FaultKind, maxDepth } from "./kramdown/index.ts";

export type PageFault = Omit<Fault, "kind"> & { kind: FaultKind | "unclosed-statement" | "undrawn" };

const causes: Record<Exclude<PageFault["kind"], "too-deep" | "too-tangled">, string> = {
  "stray-end-tag": "is shown as text, since it closes no open element. Remove it, or mend the tags above it.",
  "unclosed-element": "is never closed, so no markdown after it is read. Close it, or write &lt; if it is text.",
  "block-in-text": "is shown as text, since it cannot be inside a paragraph or cell. Start it on a line of its own.",
  "malformed-tag": "is shown as text. Quote each attribute's value, and part the attributes with spaces.",
  "undefined-link": "is shown as text, since no line defines that link. A definition needs a blank line above it.",
  "undefined-footnote": "is shown as text, since no line defines that footnote.",
  "stray-attributes": "is shown as text. Put it right after a link or other span, or on its own line under a block.",
  "unknown-extension":
    "is shown as text. kramdown has {::comment} and {::nomarkdown}, which {:/} ends, and {::options /}.",
  "unclosed-fence":
    "opens no code block. A fence takes one word, and is closed by a line of its marks, indented as it is.",
  "crowded-table": "is not shown as a table. A table needs a blank line above and below it, and a pipe in each row.",
  "unclosed-statement":
    "opens a conformance statement that nothing closes. End it in the same paragraph with §, or a block with §§.",
  undrawn: "is shown as its source, since the copy of Mermaid in fcc draws every kind of diagram but this.",
  math: "is a formula, which is shown as its source. Write \\$ for a dollar sign.",
};

/** Where some text of a rendered page was written. As much of its context as a source has tells it from its like. */
export function placeOfText(
  ctx: Context,
  files: readonly string[],
  { text, context = text }: Omit<Fault, "kind">,
): Place {
  const start = text.split("\n")[0]?.slice(0, 120) as string;
  // Inside a quote or a list item, a line has lost its margin.
  for (const sought of [context, context.split("\n").slice(0, 3).join("\n"), context.split("\n")[0] as string, start]) {
    const pattern = new RegExp(
      sought
        .split("\n")
        .map((line) => RegExp.escape(line.trim()))
        .join("[ \\t]*\\n[ \\t>]*"),
    );
    for (const file of files) {
      const source = ctx.readText(file) ?? "";
      const at = sought.trim() ? source.search(pattern) : -1;
      if (at >= 0) return { file, line: source.slice(0, at).split("\n").length };
    }
  }
  return { file: files[0] };
}

const mostReported = 50;

/** Says what kramdown leaves as it was typed. */
export function reportFaults(ctx: Context, files: readonly string[], faults: readonly PageFault[]): void {
  for (const { kind, text, context } of faults.slice(0, mostReported)) {
    const place = placeOfText(ctx, files, { text, context: context?.slice(0, 120) });
    if (kind === "too-deep" || kind === "too-tangled") ctx.report(problems["too-deep"](maxDepth), place);
    else
      ctx.report(
        problems["raw-markup"]({
          markup: shortened(text.replace(/\s+/g, " "), 60) || text.slice(0, 60),
          cause: causes[kind],
        }),
        place,
      );
  }
}
