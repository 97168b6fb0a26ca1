import { embeddedBlock } from "../../html/embedded.ts";
import type { BlockReader, BlockRule } from "./block-reader.ts";
import {
  attemptedTag,
  contentModelOf,
  endTag,
  normalName,
  type StartTag,
  skipComment,
  spanElements,
  takeStartTag,
} from "./html.ts";
import { addText, type Element, faulty, isOn, leaf, maxDepth } from "./tree.ts";

const restOfLine = /[ \t]*\n/y;
const margin = / {0,3}/y;
const embedded = new RegExp(embeddedBlock, "y");
const instruction = /<\?.*?\?>/sy;

/** An HTML block runs to its end tag, whatever blank lines and indentation it holds. */
export const htmlBlock: BlockRule = (reader) => {
  const { cursor, parent } = reader;
  const from = cursor.at;
  // An indented comment is part of a paragraph.
  const isComment = skipComment(cursor);
  const kept = isComment ? "" : cursor.take(margin) && cursor.take(embedded)?.[0];
  if (typeof kept === "string") {
    cursor.take(restOfLine);
    return reader.add(leaf("#markup", kept));
  }
  const tag = takeStartTag(cursor);
  if (tag && !spanElements.has(tag.opened.name)) {
    reader.add(tag.opened);
    readContent(reader, tag, isOn(reader.definitions, "parse_block_html"));
    if (!tag.isEmpty && !/^(script|style)$/.test(tag.opened.name)) cursor.take(restOfLine);
    return true;
  }
  reader.isClosed = !tag && parent.content !== undefined && cursor.take(endTag)?.[1]?.toLowerCase() === parent.name;
  if (!reader.isClosed) cursor.at = from;
  return reader.isClosed;
};

function readContent(outer: BlockReader, { opened, written, isEmpty, wanted }: StartTag, isMarkdown: boolean): void {
  const { cursor } = outer;
  const context = cursor.context(cursor.at - written.length);
  const isCode = opened.name === "script" || opened.name === "style";
  opened.content = isCode ? "raw" : (wanted ?? (isMarkdown ? contentModelOf(opened.name) : "raw"));
  if (opened.content === "block") cursor.take(restOfLine);
  if (isEmpty) return;
  let isClosed: boolean;
  if (isCode || opened.content === "span") {
    const text = cursor.before(new RegExp(`</${RegExp.escape(opened.name)}\\s*>`, "gi"));
    opened.children.push(leaf(isCode ? "#markup" : "#spans", text ?? cursor.upTo(cursor.text.length)));
    isClosed = text !== undefined;
  } else isClosed = opened.content === "block" ? outer.inside(opened).read().isClosed : readRaw(outer.inside(opened));
  // The innermost is the cause, and has kept the others from closing.
  const inner = opened.children.at(-1) as Element | undefined;
  if (!isClosed && !isUnclosed(inner)) opened.fault = { kind: "unclosed-element", text: written, context };
}

function isUnclosed(node: Element | undefined): boolean {
  return (
    /^(unclosed-element|too-deep)$/.test(node?.fault?.kind ?? "") ||
    (!!node?.content && isUnclosed(node.children.at(-1) as Element))
  );
}

/** No markdown is read here, but in an element that has a `markdown` attribute. Says whether the parent was closed. */
function readRaw(reader: BlockReader): boolean {
  const { cursor, parent } = reader;
  if (reader.depth > maxDepth) parent.children.push(faulty("too-deep", cursor.upTo(cursor.text.length)));
  while (!cursor.done) {
    const next = cursor.text.indexOf("<", cursor.at);
    addText(parent, cursor.upTo(next < 0 ? cursor.text.length : next));
    if (next < 0 || skipComment(cursor) || cursor.take(instruction)) continue;
    const tag = takeStartTag(cursor);
    if (tag) {
      parent.children.push(tag.opened);
      readContent(reader, tag, false);
      continue;
    }
    const [written, name = ""] = cursor.take(endTag) ?? [];
    if (normalName(name) === parent.name) return true;
    const attempt = written ?? cursor.take(attemptedTag)?.[0];
    if (attempt)
      parent.children.push(faulty(written ? "stray-end-tag" : "malformed-tag", attempt, cursor.context(next)));
    else addText(parent, cursor.upTo(next + 1));
  }
  return false;
}
