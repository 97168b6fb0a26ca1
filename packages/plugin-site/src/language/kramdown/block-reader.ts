import { embeddedBlock } from "../../html/embedded.ts";
import { listBody } from "./attributes.ts";
import type { Cursor } from "./cursor.ts";
import { blockTag } from "./html.ts";
import { type Definitions, type Element, faulty, maxDepth } from "./tree.ts";

/** Reads one block if it starts at the cursor, and says whether it did. */
export type BlockRule = (reader: BlockReader) => boolean;

const sticky = (...choices: string[]): RegExp => new RegExp(choices.join("|"), "y");

const attributeLine = String.raw`\{:(?![:/])(${listBody})\}[ \t]*\n`;
const endLine = String.raw`\^[ \t]*\n`;
const interruption = ` {0,3}(?:${attributeLine}|${blockTag}|${embeddedBlock})`;
const lazyEnd = [String.raw`[ \t]*\n`, "$", endLine, interruption];

export const lines = {
  blank: /(?:[ \t]*\n)+/y,
  end: sticky(endLine),
  attributes: sticky(` {0,3}${attributeLine}`),
  rule: / {0,3}([*_-])(?:[ \t]*\1){2,}[ \t]*\n/y,
  /** A line that no block takes as more of itself, unless it is indented for it. */
  interruption: sticky(interruption),
  lazyEnd: sticky(...lazyEnd),
  /** GFM's `paragraph_end`: a list, definition, quote, fence or heading needs no blank line before it. */
  paragraphEnd: sticky(...lazyEnd, " {0,3}(?:(?:[+*:-]|\\d+\\.)[\\t| ]|>|[~`]{3})", "#{1,6}[\\t ]"),
  boundary: sticky(String.raw`[ \t]*\n`, "$", endLine, ` {0,3}${attributeLine}`),
};

/** Reads the blocks of one parent. */
export class BlockReader {
  /** Attribute lists that stand before the next block. */
  pending?: string[];
  /** Whether the end tag of the parent was met. */
  isClosed = false;

  constructor(
    readonly cursor: Cursor,
    readonly parent: Element,
    readonly definitions: Definitions,
    private readonly rulesAt: (cursor: Cursor) => readonly BlockRule[],
    readonly depth = 0,
  ) {}

  get last(): Element | undefined {
    return this.parent.children.at(-1) as Element | undefined;
  }

  /** Tables, underlined headings and formulas must stand apart from the block before them. */
  get isAfterBoundary(): boolean {
    const { last } = this;
    return !last || last.name === "#blank" || last.name === "#end" || this.pending !== undefined;
  }

  add(block: Element): true {
    if (this.pending) block.lists = [...this.pending, ...(block.lists ?? [])];
    this.pending = undefined;
    this.parent.children.push(block);
    return true;
  }

  /** A reader for the inside of a block. */
  inside(parent: Element, cursor = this.cursor): BlockReader {
    return new BlockReader(cursor, parent, this.definitions, this.rulesAt, this.depth + 1);
  }

  read(): this {
    const { cursor } = this;
    if (this.depth > maxDepth) this.add(faulty("too-deep", cursor.upTo(cursor.text.length)));
    while (!cursor.done && !this.isClosed) this.rulesAt(cursor).some((rule) => rule(this));
    return this;
  }
}
