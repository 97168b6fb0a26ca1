import { addList, listBody, readExtension } from "./attributes.ts";
import { BlockReader, type BlockRule, lines } from "./block-reader.ts";
import { Cursor, trim, trimEnd } from "./cursor.ts";
import { htmlBlock } from "./html-blocks.ts";
import { linkLabel } from "./links.ts";
import { definitionList, list } from "./lists.ts";
import { crowdedTable, table } from "./tables.ts";
import { type Definitions, type Element, element, isMarkdown, leaf } from "./tree.ts";

const blank: BlockRule = (reader) => {
  const text = reader.cursor.take(lines.blank)?.[0];
  if (!text) return false;
  if (reader.last?.name === "#blank") reader.last.text += text;
  else reader.add(leaf("#blank", text));
  return true;
};

const indentedLine = /(?:[ \t]*\n)*(?:\t| {4})[ \t]*[^ \t\n]/y;
const unindent = (text: string): string => text.replace(/^(?:\t| {4})/gm, "");

/** Indented lines, and the lazy lines that follow one. */
function takeIndented(cursor: Cursor): string {
  const from = cursor.at;
  while (cursor.take(indentedLine)) {
    do cursor.line();
    while (!cursor.sees(lines.lazyEnd));
  }
  return cursor.text.slice(from, cursor.at);
}

function codeBlock(code: string, language?: string): Element {
  return { ...element("pre", [], language ? { class: `language-${language}` } : undefined), text: code };
}

const indentedCode: BlockRule = (reader) =>
  reader.add(codeBlock(unindent(takeIndented(reader.cursor).replace(/\n(?= {0,3}[^ \t\n])/g, " "))));

const fenceStart = / {0,3}([~`]{3,100})(?![~`])[ \t]*(?:([^ \t\n?]+)(?:\?[^ \t\n]*)?)?[ \t]*\n/y;

const fence: BlockRule = (reader) => {
  const { cursor } = reader;
  const from = cursor.at;
  const [, marks, language] = cursor.take(fenceStart) ?? [];
  if (!marks) return false;
  // An opening fence that no line matches is tried again with fewer marks, and the rest are its language.
  const shorter = language && /[ \t]/.test(cursor.text.charAt(cursor.text.indexOf(marks, from) + marks.length));
  for (let length = marks.length; length >= (shorter ? marks.length : 3); length--) {
    const code = cursor.before(new RegExp(`^ {0,3}${marks.slice(0, length)}${marks[length - 1]}*[ \\t]*\\n`, "gm"));
    if (code !== undefined) return reader.add(codeBlock(code, language));
  }
  cursor.at = from;
  return false;
};

const quote: BlockRule = (reader) => {
  const { cursor } = reader;
  let text = cursor.line();
  while (!cursor.sees(lines.lazyEnd)) text += cursor.line();
  const block = element("blockquote");
  reader.inside(block, new Cursor(text.replace(/^ {0,3}> ?/gm, ""))).read();
  return reader.add(block);
};

function addHeading(reader: BlockReader, written: string, level: number, content: string, closing?: RegExp): boolean {
  const [suffix = "", id] = /[\t ]\{#([\p{L}_:][\p{L}\p{M}\p{N}_:.-]*)\}$/u.exec(trimEnd(content)) ?? [];
  const whole = trimEnd(content);
  const titled = trimEnd(whole.slice(0, whole.length - suffix.length));
  const text = closing ? trimEnd(titled.replace(closing, "")) : titled;
  if (!text) return false;
  reader.cursor.at += written.length;
  return reader.add(element(`h${level}`, [leaf("#spans", text)], id ? { id } : undefined));
}

const hashLine = /(#{1,6})[\t ]+([^\n]*)\n/y;
const underlined = / {0,3}([^ \t][^\n]*)\n([-=])[-=]*[ \t]*\n/y;

const hashHeading: BlockRule = (reader) => {
  const [written, hashes = "", content = ""] = reader.cursor.peek(hashLine) ?? [];
  return written !== undefined && addHeading(reader, written, hashes.length, content, /[\t ]#+$/);
};

const underlinedHeading: BlockRule = (reader) => {
  const [written, content = "", mark] = (reader.isAfterBoundary && reader.cursor.peek(underlined)) || [];
  return written !== undefined && addHeading(reader, written, mark === "=" ? 1 : 2, content);
};

const rule: BlockRule = (reader) => reader.cursor.take(lines.rule) !== null && reader.add(element("hr"));
const endMarker: BlockRule = (reader) => reader.cursor.take(lines.end) !== null && reader.add(leaf("#end"));

const formulaBlock = / {0,3}\$\$(.*?)\$\$(?:[ \t]*\n)?/sy;

const formula: BlockRule = (reader) => {
  const { cursor } = reader;
  const from = cursor.at;
  const [written, text = ""] = (reader.isAfterBoundary && cursor.take(formulaBlock)) || [];
  if (written && cursor.sees(lines.boundary))
    return reader.add({ ...element("#text", [`\\[${trim(text)}\\]`]), fault: { kind: "math", text: trim(written) } });
  cursor.at = from;
  return false;
};

const footnoteStart = / {0,3}\[\^(\w[\w-]*)\]:/y;

const footnoteDefinition: BlockRule = (reader) => {
  const { cursor } = reader;
  const name = cursor.take(footnoteStart)?.[1];
  if (!name) return false;
  const note = element("li");
  reader.inside(note, new Cursor(unindent(cursor.line() + takeIndented(cursor)))).read();
  reader.definitions.footnotes.set(name, note);
  return reader.add(leaf("#hidden", "definition"));
};

const linkLine = / {0,3}\[([^\n\]]+)\]:[ \t]*([^ \t\n][^\n]*)\n/y;
const titleLine = /[ \t]*(["'])([^\n]+)\1[ \t]*\n/y;

const linkDefinition: BlockRule = (reader) => {
  const { cursor } = reader;
  const [written, label = "", rest = ""] = cursor.peek(linkLine) ?? [];
  if (!written) return false;
  const [, target = trimEnd(rest), , sameLine] =
    /^(.*?)[ \t]+(["'])(.+)\2[ \t]*$/.exec(/["']/.test(rest) ? rest : "") ?? [];
  const bracketed = target[0] === "<" && target.endsWith(">") ? target.slice(1, -1) : undefined;
  if (bracketed === undefined && /[ \t]["']/.test(target)) return false;
  cursor.at += written.length;
  const holder = leaf("#hidden", "definition");
  const title = sameLine ?? cursor.take(titleLine)?.[2];
  reader.definitions.links.set(linkLabel(label), { href: bracketed ?? target, title, holder });
  return reader.add(holder);
};

const abbreviationLine = / {0,3}\*\[([^\n]+?)\]:([^\n]*)\n/y;

const abbreviation: BlockRule = (reader) => {
  const [, short, long = ""] = reader.cursor.take(abbreviationLine) ?? [];
  if (!short) return false;
  const holder = { ...leaf("#hidden", "definition"), attributes: trim(long) ? { title: trim(long) } : undefined };
  reader.definitions.abbreviations.set(short, holder);
  return reader.add(holder);
};

const namedList = new RegExp(String.raw` {0,3}\{:(\w[\w-]*):(${listBody})\}[ \t]*\n`, "y");

const braces: BlockRule = (reader) => {
  const { cursor, definitions, last } = reader;
  const [, name, body = ""] = cursor.take(namedList) ?? [];
  if (name) {
    definitions.attributeLists.getOrInsert(name, []).push(body);
    return reader.add(leaf("#hidden"));
  }
  const extension = readExtension(cursor, "block", definitions);
  if (extension) return reader.add(extension);
  const given = cursor.take(lines.attributes)?.[1];
  if (given === undefined) return false;
  // It is for the block right above it, or else for the next.
  if (!last || last.name === "#blank" || last.name === "#end" || (last.name === "#hidden" && !last.text)) {
    reader.pending = [...(reader.pending ?? []), given];
    return true;
  }
  addList(last, given);
  return cursor.sees(lines.attributes) || reader.add(leaf("#hidden"));
};

const paragraph: BlockRule = (reader) => {
  const { cursor, last } = reader;
  const from = cursor.at;
  do cursor.line();
  while (!cursor.sees(lines.paragraphEnd));
  const text = trimEnd(cursor.text.slice(from, cursor.at));
  const opening = /^ {0,3}(?:~{3,}|`{3,}(?![^\n`]*`))[^\n]*/.exec(text)?.[0];
  const fault = opening ? { kind: "unclosed-fence" as const, text: trim(opening), context: text } : crowdedTable(text);
  // What looked like the start of another block was none, so the paragraph goes on.
  if (!isMarkdown(last, "p"))
    return reader.add({
      ...element("p", [{ ...leaf("#spans", trim(text)), following: cursor.context(from + text.length) }]),
      fault,
    });
  (last.children[0] as Element).text += (cursor.text.endsWith("  \n", from) ? "  \n" : "\n") + text;
  last.fault ??= fault;
  return true;
};

/** kramdown tries its rules in one order. These are the ones that can apply, by a line's first character. */
function ordered(before: BlockRule[] = [], after: BlockRule[] = []): BlockRule[] {
  return [...before, underlinedHeading, formula, table, ...after, paragraph];
}

const otherwise = ordered();
const rulesByCharacter: Record<string, BlockRule[]> = {
  "~": ordered([fence]),
  "`": ordered([fence]),
  ">": [quote],
  "#": ordered([hashHeading]),
  "*": ordered([rule, list], [abbreviation]),
  "-": ordered([rule, list]),
  _: ordered([rule]),
  ...Object.fromEntries([..."+0123456789"].map((character) => [character, ordered([list])])),
  ":": ordered([definitionList]),
  "<": ordered([htmlBlock]),
  "\uE002": ordered([htmlBlock]),
  "[": ordered([], [footnoteDefinition, linkDefinition]),
  "{": ordered([], [braces]),
  "^": ordered([], [endMarker]),
};

function rulesAt({ text, at }: Cursor): readonly BlockRule[] {
  let first = at;
  while (text[first] === " " || text[first] === "\t") first++;
  if (text[first] === "\n") return [blank];
  if (first - at > 3 || text[at] === "\t") return [indentedCode];
  if (text.slice(at, first).includes("\t")) return [paragraph];
  return rulesByCharacter[text[first] as string] ?? otherwise;
}

/** The blocks of a page, with their spans unread, since a link may be defined below its use. */
export function readBlocks(text: string, definitions: Definitions): Element {
  const root = element("#root");
  new BlockReader(new Cursor(text.endsWith("\n") ? text : `${text}\n`), root, definitions, rulesAt).read();
  return root;
}
