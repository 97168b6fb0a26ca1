import { setAside } from "../../html/embedded.ts";
import { readBlocks } from "./blocks.ts";
import type { Definitions, Fault } from "./tree.ts";
import { Writer } from "./write.ts";

export { type Fault, type FaultKind, maxDepth } from "./tree.ts";

/**
 * Jekyll's markdown as HTML: kramdown 2.4 with its GFM parser, as the IG Publisher's templates set it up.
 * `faults` is the markup that, as there, did not become what its author must have meant.
 */
export function kramdown(source: string): { markup: string; faults: Fault[] } {
  const definitions: Definitions = {
    links: new Map(),
    footnotes: new Map(),
    abbreviations: new Map(),
    attributeLists: new Map(),
    options: {},
  };
  const { text, restore } = setAside(source.replace(/\r\n?/g, "\n"));
  const root = readBlocks(text, definitions);
  const writer = new Writer(definitions, restore);
  return { markup: writer.page(root), faults: writer.faults };
}
