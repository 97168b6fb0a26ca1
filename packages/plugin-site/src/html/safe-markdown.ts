import type { Context } from "@fcc/core";
import { Marked } from "marked";
import { embedded, setAside, withoutMarks } from "./embedded.ts";
import { namedLink, namedLinkPattern } from "./links.ts";
import { safeElements, sanitize } from "./sanitize.ts";
import { withSpecLinks } from "./spec-pages.ts";
import { type Html, html, raw, render } from "./template.ts";

const marked = new Marked({
  renderer: {
    // In a definition, `<id>` or `<script>` is something to read.
    html: ({ text }) =>
      text.replace(/<\/?([A-Za-z][\w:-]*)/g, (tag, name: string) =>
        safeElements.has(name.toLowerCase()) ? tag : render(tag),
      ),
    heading({ tokens, depth }) {
      const level = Math.min(6, Math.max(3, depth));
      return `<h${level}>${this.parser.parseInline(tokens)}</h${level}>`;
    },
  },
});

const hasMarkup = /[\n*_`[<&\\~|]|:\/\/|^[\s#>+-]|^\d+[.)]/;

// Profiles inherit the same few thousand texts again and again, and rendering one depends on nothing else.
const rendered = new Map<string, Html>();

/** A markdown field of a resource as blocks. It cannot carry script. */
export function markdown(ctx: Context, text: unknown): Html {
  if (typeof text !== "string" || !text) return raw("");
  if (!hasMarkup.test(text)) return html`<p>${text}</p>`;
  const source = withSpecLinks(ctx, withoutMarks(text)).replace(
    namedLinkPattern,
    (typed, name) => embedded(namedLink(ctx, name)?.text ?? "") || typed,
  );
  let result = rendered.get(source);
  if (!result) {
    if (rendered.size >= 5000) rendered.clear();
    result = blocksOf(source);
    rendered.set(source, result);
  }
  return result;
}

/** Lines that open more quotes or lists than this would overflow the parser's stack. */
const tooDeep = /^(?:[ \t]*(?:>|[*+-][ \t]|\d+[.)][ \t])){100}/m;

function blocksOf(source: string): Html {
  const { text, restore } = setAside(source);
  try {
    if (!tooDeep.test(text)) return sanitize(withoutMarks(restore(marked.parse(text, { async: false }).trim())));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return html`<pre>${withoutMarks(source)}</pre>`;
}

/** The same, without the paragraph around it if there is only one: for a table cell. */
export function inlineMarkdown(ctx: Context, text: unknown): Html {
  const blocks = markdown(ctx, text);
  const single = blocks.text.startsWith("<p>") && blocks.text.indexOf("</p>") === blocks.text.length - 4;
  return single ? raw(blocks.text.slice(3, -4)) : blocks;
}
