import type { Token, TokenizerAndRendererExtension, TokenizerThis } from "marked";

const blockElements =
  "address|article|aside|blockquote|center|dd|details|div|dl|dt|fieldset|figcaption|figure|footer|form|h[1-6]|header|li|main|nav|object|ol|p|section|summary|svg|table|tbody|td|tfoot|th|thead|tr|ul";
const blockStart = new RegExp(`^ {0,3}<(${blockElements})(?=[\\s>])`, "i");
const holdsBlocks =
  /^(article|aside|blockquote|center|dd|details|div|figure|footer|form|header|li|main|nav|section|td)$/i;
const markdownElement = /<([a-z][\w]*)\s(?:[^<>]*\s)?markdown\s*=\s*["']?(1|block|span)\b[^<>]*>/gi;

/** Where the element that opens at `start` closes. */
function closingTag(text: string, name: string, start: number): { from: number; to: number } | undefined {
  const tags = new RegExp(`<!--[\\s\\S]*?-->|<(/?)${name}(?=[\\s>/])[^<>]*>`, "gi");
  tags.lastIndex = start;
  let depth = 0;
  for (let tag = tags.exec(text); tag; tag = tags.exec(text)) {
    if (tag[1] === undefined) continue;
    if (!tag[0].endsWith("/>")) depth += tag[1] ? -1 : 1;
    if (depth === 0) return { from: tag.index, to: tags.lastIndex };
  }
  return undefined;
}

function dedent(text: string): string {
  const indent = (text.match(/^[ \t]*(?=\S)/gm) ?? []).reduce((least, { length }) => Math.min(least, length), 99);
  return text.replace(new RegExp(`^[ \\t]{0,${indent}}`, "gm"), "");
}

type Piece = string | { block: boolean; tokens: Token[] };

/** Raw HTML, with the content of each element that has a `markdown` attribute as tokens. */
function piecesOf(markup: string, lexer: TokenizerThis["lexer"]): Piece[] {
  const pieces: Piece[] = [];
  let done = 0;
  for (const { 0: tag, 1: name = "", 2: mode, index } of markup.matchAll(markdownElement)) {
    const closing = index >= done ? closingTag(markup, name, index) : undefined;
    if (!closing || tag.endsWith("/>")) continue;
    const content = markup.slice(index + tag.length, closing.from);
    const block = mode === "block" || (mode === "1" && holdsBlocks.test(name));
    const wasTop = lexer.state.top;
    lexer.state.top = true;
    const tokens = block ? lexer.blockTokens(dedent(content), []) : lexer.inline(content);
    lexer.state.top = wasTop;
    pieces.push(markup.slice(done, index + tag.length), { block, tokens });
    done = closing.from;
  }
  return [...pieces, markup.slice(done)];
}

/** In kramdown an HTML block runs to its closing tag, whatever blank lines and indentation it holds. */
const htmlBlock: TokenizerAndRendererExtension = {
  name: "htmlBlock",
  level: "block",
  tokenizer(source) {
    const name = blockStart.exec(source)?.[1];
    const closing = name ? closingTag(source, name, 0) : undefined;
    if (!closing) return undefined;
    const element = source.slice(0, closing.to);
    return { type: "htmlBlock", raw: element, pieces: piecesOf(element, this.lexer) };
  },
  renderer({ pieces }) {
    const render = (piece: Piece): string => {
      if (typeof piece === "string") return piece;
      return piece.block ? this.parser.parse(piece.tokens) : this.parser.parseInline(piece.tokens);
    };
    return `${(pieces as Piece[]).map(render).join("")}\n`;
  },
};

const tableRows = /^(?:[^\n|]*\|[^\n]*(?:\n|$))+/;
const separator = /^[\s|+:]*[-=][\s|+:=-]*$/;

function cellsOf(row: string): string[] {
  const inner = row.trim().replace(/^\||(?<!\\)\|$/g, "");
  const cells = [""];
  for (const [piece] of inner.matchAll(/\\\||(`+)[^`]+\1|<code>.*?<\/code>|[^|`\\<]+|./g)) {
    if (piece === "|") cells.push("");
    else cells[cells.length - 1] += piece.replaceAll("\\|", "|");
  }
  return cells.map((cell) => cell.trim());
}

/** kramdown's tables need no header, and their rows may differ in length. */
const pipeTable: TokenizerAndRendererExtension = {
  name: "pipeTable",
  level: "block",
  tokenizer(source) {
    const raw = tableRows.exec(source)?.[0];
    const lines = raw?.trimEnd().split("\n") ?? [];
    const rule = lines.findIndex((line) => separator.test(line));
    if (!raw || !(/^ {0,3}\|/.test(raw) || (rule === 1 && !/^( {4}|\t|\s*([#>]|[*+-] |\d+\. ))/.test(raw))))
      return undefined;
    const rows = lines.filter((line) => !separator.test(line)).map(cellsOf);
    const head = rows.splice(0, Math.max(0, rule)).filter((row) => row.some(Boolean));
    const aligns = cellsOf(lines[rule] ?? "").map((cell) =>
      cell.endsWith(":") ? (cell.startsWith(":") ? "center" : "right") : "",
    );
    const inline = (row: string[]): Token[][] => row.map((cell) => this.lexer.inline(cell));
    return { type: "pipeTable", raw, aligns, head: head.map(inline), body: rows.map(inline) };
  },
  renderer({ aligns, head, body }) {
    const width = [...head, ...body].reduce((most, { length }) => Math.max(most, length), 0);
    const part = (name: string, cell: string, rows: Token[][][]): string => {
      const cells = (row: Token[][]): string[] =>
        Array.from({ length: width }, (_, at) => {
          const style = aligns[at] ? ` style="text-align: ${aligns[at]}"` : "";
          return `<${cell}${style}>${this.parser.parseInline(row[at] ?? [])}</${cell}>`;
        });
      return rows.length ? `<${name}>${rows.map((row) => `<tr>${cells(row).join("")}</tr>`).join("\n")}</${name}>` : "";
    };
    return `<table>${part("thead", "th", head)}${part("tbody", "td", body)}</table>\n`;
  },
};

const definitionGroup =
  /^((?:[^\s:#>][^\n]*\n){1,5})((?:\n? {0,3}:[ \t]+[^\n]*(?:\n|$)(?:\n?[ \t]+[^\s:][^\n]*(?:\n|$))*)+)\n*/;

const definitionList: TokenizerAndRendererExtension = {
  name: "definitionList",
  level: "block",
  tokenizer(source) {
    const items: { name: string; tokens: Token[] }[] = [];
    let raw = "";
    for (let group = definitionGroup.exec(source); group; group = definitionGroup.exec(source.slice(raw.length))) {
      const [all, terms = "", definitions = ""] = group;
      raw += all;
      for (const term of terms.trim().split("\n")) items.push({ name: "dt", tokens: this.lexer.inline(term) });
      for (const text of definitions.split(/^ {0,3}:[ \t]+/m).slice(1))
        items.push({ name: "dd", tokens: this.lexer.blockTokens(text.replace(/^ {1,4}/gm, ""), []) });
    }
    return raw ? { type: "definitionList", raw, items } : undefined;
  },
  renderer({ items }) {
    const render = ({ name, tokens }: { name: string; tokens: Token[] }): string =>
      `<${name}>${name === "dt" ? this.parser.parseInline(tokens) : this.parser.parse(tokens)}</${name}>`;
    return `<dl>${items.map(render).join("")}</dl>\n`;
  },
};

export const blockExtensions = [definitionList, pipeTable, htmlBlock];
