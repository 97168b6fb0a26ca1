import { listBody } from "./attributes.ts";
import { type BlockReader, type BlockRule, lines } from "./block-reader.ts";
import { Cursor } from "./cursor.ts";
import { type Element, element, isMarkdown, leaf } from "./tree.ts";

const markers = {
  ul: /( {0,3})[+*-](?=[\t| ])/y,
  ol: /( {0,3})\d+\.(?=[\t| ])/y,
  dl: /( {0,3}):(?=[\t| ])/y,
};
const startsList = /^ {0,3}(?:[+*-]|\d+\.)[\t| ]/;
const leadingList = new RegExp(String.raw`^[ \t]*\{:(?!(?:\w[\w-]*)?:|/)(${listBody})\}[ \t\n]*`);

/** An item while its lines are gathered. */
interface Item {
  block: Element;
  /** The column of its content. */
  indent: number;
  /** Its text. A second part starts where a list is nested right under the first. */
  parts: string[];
  followsBlank: boolean;
}

/** Moves a `{: }` at the start of an item's text to the item. */
function withoutAttributes(text: string, block: Element): string {
  const [written = "", given] = leadingList.exec(text) ?? [];
  if (given) block.lists = [given];
  return text.slice(written.length);
}

function startItem(cursor: Cursor, marker: string, name: string, followsBlank: boolean): Item {
  cursor.at += marker.length;
  const line = cursor.line();
  const gap = (/^[ \t]*/.exec(line) as RegExpExecArray)[0];
  let indent = marker.length;
  for (const blank of gap) indent += blank === "\t" ? 4 - (indent % 4) : 1;
  const block = element(name);
  const text = withoutAttributes(line.slice(gap.length), block).replace(/^\n/, "");
  return { block, indent: text ? indent : 4, parts: [text], followsBlank };
}

/** Whether the line is indented as far as an item's content. A tab stands for four spaces only at a multiple of four. */
function reaches({ text, at }: Cursor, indent: number): boolean {
  let column = 0;
  for (let next = at; column < indent; next++) {
    if (text[next] === " ") column++;
    else if (text[next] === "\t" && column % 4 === 0) column += 4;
    else return false;
  }
  return true;
}

/** A marker starts a new item if it stands left of the last item's content. Other lines belong to that item. */
function gatherItems(cursor: Cursor, kind: keyof typeof markers, followsBlank: boolean): Item[] {
  const items: Item[] = [];
  let [isAfterBlank, maySplit] = [followsBlank, false];
  while (!cursor.done && !cursor.sees(lines.end) && !(kind !== "dl" && isAfterBlank && cursor.sees(lines.rule))) {
    const item = items.at(-1) as Item;
    const [marker, margin = ""] = cursor.peek(markers[kind]) ?? [];
    if (marker && (!item || margin.length < item.indent)) {
      const next = startItem(cursor, marker, kind === "dl" ? "dd" : "li", isAfterBlank);
      items.push(next);
      [isAfterBlank, maySplit] = [false, kind !== "dl" && !startsList.test(next.parts[0] as string)];
      continue;
    }
    let line = cursor.take(lines.blank)?.[0];
    if (line) [isAfterBlank, maySplit] = [true, false];
    else {
      if (!reaches(cursor, item.indent) && (isAfterBlank || cursor.sees(lines.interruption))) break;
      line = cursor.line().replace(/^\t+/, (tabs) => "    ".repeat(tabs.length));
      const isIndented = line.startsWith(" ".repeat(item.indent));
      if (isIndented) line = line.slice(item.indent);
      if (kind !== "dl" && startsList.test(line)) {
        if (maySplit && isIndented) maySplit = item.parts.push("") < 0;
        else if (!maySplit && !isIndented) line = " ".repeat(item.indent + 4) + line;
      }
      isAfterBlank = false;
    }
    item.parts[item.parts.length - 1] += line;
  }
  return items;
}

function readItem(reader: BlockReader, { block, parts }: Item): Element[] {
  for (const part of parts) reader.inside(block, new Cursor(part)).read();
  return block.children as Element[];
}

/** Blank lines at the end of an item are not part of it. */
function takeLastBlank({ children }: Element): Element | undefined {
  return isMarkdown(children.at(-1), "#blank") ? (children.pop() as Element) : undefined;
}

export const list: BlockRule = (reader) => {
  const { cursor } = reader;
  const kind = cursor.sees(markers.ul) ? "ul" : cursor.sees(markers.ol) ? "ol" : undefined;
  if (!kind) return false;
  const items = gatherItems(cursor, kind, false);
  const isEnded = cursor.take(lines.end) !== null;
  const whole = element(
    kind,
    items.map(({ block }) => block),
  );
  let [hasTightItem, blank] = [items.length === 1, undefined as Element | undefined];
  for (const item of items) {
    const blocks = readItem(reader, item);
    const [first] = blocks;
    if (isMarkdown(first, "p")) {
      if (first.lists && blocks[1]?.name === "#hidden") blocks.splice(1, 1);
      // Each item is tight or loose by itself, but the last is loose when all the others are.
      const isLast = item === items.at(-1);
      const isSpaced = blocks[1]?.name === "#blank" && !(isLast && blocks.length === 2 && !isEnded);
      first.bare = !isSpaced && (!isLast || hasTightItem);
      if (first.bare && blocks[1] && blocks[1].name !== "#blank") (first.children[0] as Element).text += "\n";
      markTask(whole, item.block, first.children[0] as Element);
    }
    hasTightItem ||= first?.bare !== false;
    if (first) blank = takeLastBlank(item.block);
  }
  reader.add(whole);
  return !blank || isEnded || reader.add(blank);
};

function markTask(whole: Element, item: Element, spans: Element): void {
  const [written, mark] = /^\[([ xX])\][ \t\n]+/.exec(spans.text as string) ?? [];
  if (written) {
    const state = mark === " " ? 'aria-label="To do"' : 'aria-label="Done" checked="checked"';
    const box = `<input type="checkbox" class="task-list-item-checkbox" disabled="disabled" ${state} />`;
    spans.text = box + spans.text?.slice(written.length);
    whole.attributes = { class: "task-list" };
  }
  if (whole.attributes) item.attributes = { class: "task-list-item" };
}

/** The paragraph above it, at most one blank line away, becomes the terms. */
export const definitionList: BlockRule = (reader) => {
  const siblings = reader.parent.children as Element[];
  const isSpaced = reader.last?.name === "#blank" && reader.last.text === "\n";
  const terms = siblings.at(isSpaced ? -2 : -1);
  if (!isMarkdown(terms, "p") || !reader.cursor.sees(markers.dl)) return false;
  siblings.length -= isSpaced ? 2 : 1;
  const whole = { ...element("dl"), lists: terms.lists };
  for (const line of String((terms.children[0] as Element).text).split("\n")) {
    const term = element("dt");
    term.children.push(leaf("#spans", withoutAttributes(line, term)));
    whole.children.push(term);
  }
  let blank: Element | undefined;
  for (const item of gatherItems(reader.cursor, "dl", isSpaced)) {
    const blocks = readItem(reader, item);
    const [first] = blocks;
    if (isMarkdown(first, "p")) first.bare = !item.followsBlank;
    if (first?.bare && blocks.length > 1) (first.children[0] as Element).text += "\n";
    if (first) blank = takeLastBlank(item.block);
    whole.children.push(item.block);
  }
  if (reader.last?.name === "#blank" && isMarkdown(siblings.at(-2), "dl")) siblings.pop();
  const earlier = reader.last;
  if (isMarkdown(earlier, "dl")) earlier.children.push(...whole.children);
  else reader.add(whole);
  return !blank || reader.add(blank);
};
