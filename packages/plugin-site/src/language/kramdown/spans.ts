import { addList, listBody, readExtension } from "./attributes.ts";
import { Cursor, isBlankAt, trim } from "./cursor.ts";
import { attemptedTag, blockElements, contentModelOf, endTag, normalName, skipComment, takeStartTag } from "./html.ts";
import { linkLabel, takeTarget } from "./links.ts";
import {
  addText,
  type Definitions,
  type Element,
  element,
  faulty,
  isMarkdown,
  isOn,
  leaf,
  maxDepth,
  type Node,
} from "./tree.ts";

/** Where something other than text may start: in markdown, in raw HTML, and while a table's cells are sought. */
const starts = {
  all: /[*_`<[\]\\]|!\[|\$\$|\{:|--|\.\.\.|~~| ?>>| {2}(?=\n)/g,
  html: /</g,
  code: /[`<]/g,
};
type Mode = keyof typeof starts;

/** The IG Publisher's templates keep quotes straight, and `<<` and `>>` as they are unless a space is inside them. */
const symbols: Record<string, string> = {
  "---": "—",
  "--": "–",
  "...": "…",
  "<< ": "«\u00A0",
  " >>": "\u00A0»",
  "\\<<": "<<",
  "\\>>": ">>",
};
const symbol = /---?|\.\.\.|\\<<|\\>>|<< ?| ?>>/y;
const escaped = /\\([\\.*_+`<>()[\]{}#!:|"'$=~-])/y;
const lineBreak = /(?: {2}|\\\\|\\)(?=\n)/y;
const autolink = /<((?:mailto|https?|ftps?):[^\n]+?|([\p{L}\p{N}._-]+@[\p{L}\p{N}._-]+))>/uy;
const footnoteMarker = /\[\^(\w[\w-]*)\]/y;
const linkStart = /!?\[(?=[^^])/y;
const reference = /[ \t\n]*\[([^\]]*)\]/y;
const attributeList = new RegExp(String.raw`\{:(?!/)(${listBody})\}`, "y");
const formula = /\$\$(.*?)\$\$/sy;
const struck = /~~(?![ \t\n~])(.{0,5000}?[^ \t\n~])~~/sy;
const backticks = /`+/y;

/** Passes a run of backticks, and the code span that it opens, if it opens one. */
export function codeSpan(cursor: Cursor): string | undefined {
  const { text, at } = cursor;
  const [marks] = cursor.take(backticks) as RegExpExecArray;
  if (marks.length === 1 && (at === 0 || isBlankAt(text, at - 1)) && isBlankAt(text, at + 1)) return undefined;
  const end = text.indexOf(marks, cursor.at);
  if (end < 0) return undefined;
  const code = cursor.upTo(end);
  cursor.at += marks.length;
  return marks.length === 1 ? code : code.replace(/^ | $/g, "");
}

/**
 * kramdown has no flanking rules. It reads on from an opening mark until it meets a closing one, and if there is none
 * goes back and takes the mark as text.
 */
class SpanReader {
  readonly #cursor: Cursor;
  /** The markdown elements that are open. None may hold another of its kind. */
  readonly #open: string[] = [];
  /** Openings that led nowhere, so that nested ones are not tried again and again. */
  readonly #failed = new Set<string>();
  #steps: number;

  constructor(
    text: string,
    private readonly definitions: Definitions,
    private depth = 0,
  ) {
    this.#cursor = new Cursor(text);
    this.#steps = 500_000 + 4 * text.length;
  }

  readAll(parent: Element, mode: Mode): Element {
    this.#read(parent, mode);
    if (this.#steps < 0)
      parent.children.push({ ...leaf("#text"), fault: { kind: "too-tangled", text: this.#cursor.context(0) } });
    return parent;
  }

  /** Reads until `closes` says so, and says whether it did. */
  #read(parent: Element, mode: Mode, closes?: () => boolean): boolean {
    const cursor = this.#cursor;
    if (this.depth >= maxDepth) parent.children.push(faulty("too-deep", cursor.upTo(cursor.text.length)));
    this.depth++;
    let isClosed = false;
    while (!cursor.done && !isClosed) {
      this.#steps--;
      addText(parent, cursor.upTo(cursor.peek(starts[mode])?.index ?? cursor.text.length));
      isClosed = !cursor.done && (closes?.() ?? false);
      if (cursor.done || isClosed) break;
      const node = this.#next(parent, mode) ?? cursor.upTo(cursor.at + 1);
      if (typeof node === "string") addText(parent, node);
      else parent.children.push(node);
    }
    this.depth--;
    return isClosed;
  }

  /** Reads the content of a markdown element that starts at `from`. The cursor is left at its closing mark. */
  #attempt(name: string, from: number, mark: string, closes: (made: Element) => boolean): Element | undefined {
    // Images may hold images, and each level would try the rest again.
    if (this.#open.length > 8) return undefined;
    const key = `${from} ${name} ${this.#open}`;
    if (this.#steps < 0 || this.#failed.has(key) || !this.#cursor.text.includes(mark, from)) return undefined;
    const made = element(name);
    this.#cursor.at = from;
    this.#open.push(name);
    const isClosed = this.#read(made, "all", () => this.#steps < 0 || closes(made)) && this.#steps >= 0;
    this.#open.pop();
    if (!isClosed) this.#failed.add(key);
    return isClosed ? made : undefined;
  }

  #next(parent: Element, mode: Mode): Node | undefined {
    const cursor = this.#cursor;
    const from = cursor.at;
    switch (cursor.text[from]) {
      case "*":
      case "_":
        return this.#emphasis(parent);
      case "`": {
        const code = codeSpan(cursor);
        return code === undefined ? cursor.text.slice(from, cursor.at) : { ...element("code"), text: code };
      }
      case "<":
        return mode === "all" ? (this.#autolink() ?? this.#html(parent) ?? this.#symbol()) : this.#html(parent);
      case "[":
      case "!":
        return this.#footnote() ?? this.#link();
      case "{":
        return readExtension(cursor, "span", this.definitions) ?? this.#attributes(parent);
      case "$": {
        const [written, text = ""] = cursor.take(formula) ?? [];
        return written && { ...faulty("math", written), children: [`\\(${trim(text)}\\)`] };
      }
      case "~": {
        const text = cursor.take(struck)?.[1];
        return text && new SpanReader(text, this.definitions, this.depth).readAll(element("del"), "all");
      }
      default:
        return this.#symbol() ?? this.#lineBreak() ?? cursor.take(escaped)?.[1];
    }
  }

  #lineBreak(): Node | undefined {
    const cursor = this.#cursor;
    const written = cursor.take(lineBreak)?.[0];
    const isLast = written === "\\" && cursor.at === cursor.text.length - 1;
    return written && { ...element("br"), text: isLast ? "\\\n" : written };
  }

  #symbol(): string | undefined {
    const written = this.#cursor.take(symbol)?.[0];
    return written && (symbols[written] ?? written);
  }

  #emphasis(parent: Element): Node {
    const cursor = this.#cursor;
    const { text, at } = cursor;
    const single = text[at] as string;
    const marks = text[at + 1] === single ? single + single : single;
    const name = marks === single ? "em" : "strong";
    const isInWord = single === "_" && /\p{L}-?$/u.test(text.slice(Math.max(0, at - 2), at));
    const attempt = (kind: string, from: number, mark: string): Element | undefined => {
      const made = this.#attempt(kind, from, mark, ({ children }) => {
        const end = cursor.at + mark.length;
        if (!text.startsWith(mark, cursor.at) || isBlankAt(text, cursor.at - 1) || !children.length) return false;
        if (single === "_" && /[\p{L}\p{N}]/u.test(text.charAt(end))) return false;
        // Two marks open a strong span, and do not close this one.
        return kind === "strong" || text[end] !== single || text[end + 1] === single;
      });
      if (made) cursor.at += mark.length;
      return made;
    };
    if (!isInWord && !isBlankAt(text, at + marks.length) && !this.#open.includes(name)) {
      const mayBeSingle = name === "strong" && !isMarkdown(parent, "em");
      const made = attempt(name, at + marks.length, marks) ?? (mayBeSingle && attempt("em", at + 1, single));
      if (made) return made;
    }
    cursor.at = at + marks.length;
    return marks;
  }

  #autolink(): Element | undefined {
    const [, target, address] = this.#cursor.take(autolink) ?? [];
    return target
      ? element("a", [target.replace(/^mailto:/, "")], { href: address ? `mailto:${address}` : target })
      : undefined;
  }

  #html(parent: Element): Node | undefined {
    const cursor = this.#cursor;
    const from = cursor.at;
    if (skipComment(cursor)) return leaf("#markup");
    const stray = cursor.take(endTag)?.[0];
    if (stray) return faulty("stray-end-tag", stray, cursor.context(from));
    const tag = takeStartTag(cursor);
    if (!tag) {
      const attempt = cursor.peek(attemptedTag)?.[0];
      if (!attempt) return undefined;
      cursor.at++;
      return { ...faulty("malformed-tag", attempt, cursor.context(from)), children: ["<"] };
    }
    const { opened, written, isEmpty, wanted } = tag;
    if (blockElements.has(opened.name)) return faulty("block-in-text", written, cursor.context(from));
    const byDefault =
      contentModelOf(opened.name) !== "raw" &&
      parent.content !== "raw" &&
      isOn(this.definitions, "parse_span_html", true);
    opened.content = (wanted ? wanted !== "raw" : byDefault) ? "span" : "raw";
    const closes = (): boolean =>
      normalName(cursor.peek(endTag)?.[1] ?? "") === opened.name && cursor.take(endTag) !== null;
    if (!isEmpty && !this.#read(opened, opened.content === "span" ? "all" : "html", closes)) {
      // `<a name="x">` left open loses nothing. `<id>`, meant as text, vanishes and stops all markdown after it.
      if (opened.content === "raw")
        opened.fault = { kind: "unclosed-element", text: written, context: cursor.context(from) };
    }
    return opened;
  }

  #footnote(): Node | undefined {
    const [written, name = ""] = this.#cursor.take(footnoteMarker) ?? [];
    if (!written) return undefined;
    return this.definitions.footnotes.has(name) ? leaf("#footnote", name) : faulty("undefined-footnote", written);
  }

  #link(): Node | undefined {
    const cursor = this.#cursor;
    const { text } = cursor;
    const opening = cursor.take(linkStart)?.[0];
    if (!opening) return undefined;
    const from = cursor.at;
    const isImage = opening === "![";
    if (!isImage && (this.#open.includes("a") || this.#open.includes("img"))) return opening;
    let brackets = 1;
    const made = this.#attempt(isImage ? "img" : "a", from, "]", ({ children }) => {
      if (text[cursor.at] === "[" || text.startsWith("![", cursor.at)) brackets++;
      // An image inside has passed its own closing bracket.
      return text[cursor.at] === "]" && --brackets === children.filter((child) => isMarkdown(child, "img")).length;
    });
    let result: Node = opening;
    if (made) {
      const label = cursor.text.slice(from, cursor.at++).replace(new RegExp(escaped, "g"), "$1");
      const [written, named] = cursor.take(reference) ?? [];
      const isInline = !written && text[cursor.at] === "(";
      const defined = isInline ? undefined : this.definitions.links.get(linkLabel(named || label));
      const target = isInline ? takeTarget(cursor) : defined;
      if (target) {
        made.attributes = isImage ? { src: target.href, alt: label } : { href: target.href };
        if (target.title) made.attributes.title = target.title;
        return { ...made, children: isImage ? [] : made.children, lists: defined?.holder.lists };
      }
      // `value[x][0]` and `[a] [b]` are seldom meant as links.
      const isMeant = written?.[0] === "[" && !/[\w\]]/.test(text.charAt(from - 2)) && /\p{L}/u.test(named || label);
      if (isMeant) result = { ...faulty("undefined-link", text.slice(from - 1, cursor.at)), children: [opening] };
    }
    cursor.at = from;
    return result;
  }

  #attributes(parent: Element): Node | undefined {
    const [written, list = ""] = this.#cursor.peek(attributeList) ?? [];
    if (!written) return undefined;
    const before = parent.children.at(-1);
    const isSpan = typeof before === "object" && before.name !== "#text";
    // To kramdown an entity or a dash is a span too, though it cannot show attributes.
    if (
      isSpan ||
      /(&#?\w+;|--|\.\.\.)$/.test(this.#cursor.text.slice(Math.max(0, this.#cursor.at - 12), this.#cursor.at))
    ) {
      if (isSpan) addList(before, list);
      this.#cursor.at += written.length;
      return "";
    }
    this.#cursor.at++;
    return { ...faulty("stray-attributes", written), children: ["{"] };
  }
}

export function readSpans(text: string, definitions: Definitions, mode: Mode = "all"): Node[] {
  return new SpanReader(text, definitions).readAll(element("#root"), mode).children;
}
