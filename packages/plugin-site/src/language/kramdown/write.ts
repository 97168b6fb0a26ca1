import { DomUtils } from "htmlparser2";
import { parseMarkup } from "../../html/dom.ts";
import { renderedHeadingId } from "../../html/heading-ids.ts";
import { attributesOf } from "./attributes.ts";
import { voidElements } from "./html.ts";
import { readSpans } from "./spans.ts";
import { type Definitions, type Element, element, type Fault, isMarkdown, isOn, leaf, type Node } from "./tree.ts";

const escapes: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;" };

/** Entities stay as they are. */
function escapeText(text: string): string {
  return text.replace(/[<>]|&(?!(?:\w+|#\d+|#x[\da-fA-F]+);)/g, (character) => escapes[character] as string);
}

function tag(name: string, attributes: Record<string, string> | undefined, content: string): string {
  let start = `<${name}`;
  for (const key in attributes)
    if (key !== "id" || attributes.id)
      start += ` ${key}="${escapeText(attributes[key] as string).replaceAll('"', "&quot;")}"`;
  return voidElements.has(name) ? `${start} />` : `${start}>${content}</${name}>`;
}

/** Its language goes on the inner element. */
function codeBlock(code: string, { class: classes = "", ...attributes }: Record<string, string>): string {
  const language = /\blanguage-\S+/.exec(classes)?.[0];
  const others = classes.replace(language ?? "", "").trim();
  const inner = tag("code", language ? { class: language } : undefined, Bun.escapeHTML(code || "\n"));
  return `${tag("pre", others ? { ...attributes, class: others } : attributes, inner)}\n`;
}

/** Inside an HTML element kramdown's own rule gives the id, and not GFM's. */
function asciiId(text: string): string {
  return (
    text
      .replace(/^[^a-zA-Z]+|[^a-zA-Z0-9 -]/g, "")
      .replaceAll(" ", "-")
      .toLowerCase() || "section"
  );
}

const [contentsMark, footnotesMark] = ["<!--contents-->", "<!--footnotes-->"];

/** Turns the blocks of one page into HTML, reading their spans on the way. */
export class Writer {
  readonly faults: Fault[] = [];
  readonly #ids = new Map<string, number>();
  readonly #headings: { level: number; id: string; markup: string }[] = [];
  /** How often each footnote is used, in the order of first use. */
  readonly #footnotes = new Map<string, number>();
  readonly #abbreviation?: RegExp;
  #contents?: Element;
  #htmlDepth = 0;

  /** `restore` puts back what was kept from the parser. */
  constructor(
    private readonly definitions: Definitions,
    private readonly restore: (markup: string) => string,
  ) {
    const words = [...definitions.abbreviations.keys()].sort((a, b) => b.length - a.length).map(RegExp.escape);
    if (words.length) this.#abbreviation = new RegExp(`(?<!\\w)(${words.join("|")})(?!\\w)`);
  }

  page(root: Element): string {
    const body = this.#children(root);
    const notes = this.#footnoteList();
    const whole = body.includes(footnotesMark) ? body.replace(footnotesMark, () => notes) : body + notes;
    return this.restore(this.#contents ? whole.replace(contentsMark, () => this.#tableOfContents()) : whole);
  }

  #children(parent: Element): string {
    let markup = "";
    for (const node of parent.children)
      markup += typeof node === "string" ? this.#text(node, parent) : this.#element(node);
    return markup;
  }

  #text(text: string, parent: Element): string {
    if (!this.#abbreviation || parent.content === "raw") return escapeText(text);
    const abbreviated = (short: string): string => {
      const holder = this.definitions.abbreviations.get(short) as Element;
      return tag("abbr", attributesOf(holder, this.definitions.attributeLists).values, escapeText(short));
    };
    return text
      .split(this.#abbreviation)
      .map((part, at) => (at % 2 ? abbreviated(part) : escapeText(part)))
      .join("");
  }

  #element(node: Element): string {
    const { name, text = "", fault } = node;
    if (fault) this.faults.push(fault);
    if (name === "#spans") return this.#spans(node);
    if (name === "#markup") return text;
    if (name === "#footnote") return this.#footnoteMarker(text);
    if (name[0] === "#") return name === "#blank" ? "\n" : this.#children(node);
    if (node.bare) return `${this.#children(node)}\n`;
    const { values, words } = node.lists
      ? attributesOf(node, this.definitions.attributeLists)
      : { values: node.attributes, words: [] as string[] };
    if (node.content) {
      this.#htmlDepth++;
      const content = this.#children(node);
      this.#htmlDepth--;
      return tag(name, values, content);
    }
    // GFM's break by one backslash does not reach into HTML, and is dropped at the end of a block.
    if (name === "br" && this.#htmlDepth && text.trim() === "\\") return "\\";
    if (name === "br" && text === "\\\n") return "";
    if (name === "code") return tag(name, values, Bun.escapeHTML(text));
    if (name === "pre") return codeBlock(text, { ...values });
    if (/^h\d$/.test(name)) return this.#heading(node, { ...values });
    if (/^[ou]l$/.test(name) && words.includes("footnotes")) return footnotesMark;
    if (/^[ou]l$/.test(name) && words.includes("toc") && !this.#contents) {
      this.#contents = element(name, [], { id: "markdown-toc", ...values });
      return contentsMark;
    }
    return tag(name, values, this.#children(node)) + (/^(a|em|strong|del|img|br)$/.test(name) ? "" : "\n");
  }

  #spans({ text = "", following = "" }: Element): string {
    const known = this.faults.length;
    const markup = this.#children(element("#root", readSpans(text, this.definitions)));
    for (const fault of this.faults.slice(known))
      if (fault.context && text.endsWith(fault.context)) fault.context += following;
    return markup;
  }

  #heading(node: Element, attributes: Record<string, string>): string {
    const markup = this.restore(this.#children(node));
    const plain = markup.replace(/<sup id="fnref:.*?<\/sup>/g, "");
    if (attributes.id === undefined && isOn(this.definitions, "auto_ids", true)) {
      const text = /[<&]/.test(plain) ? DomUtils.textContent(parseMarkup(plain).children) : plain;
      const id = this.#htmlDepth ? asciiId(text) : renderedHeadingId(text);
      const key = this.#htmlDepth ? `in HTML ${id}` : id;
      const repeats = this.#ids.get(key) ?? 0;
      this.#ids.set(key, repeats + 1);
      attributes.id = (this.definitions.options.auto_id_prefix ?? "") + (repeats ? `${id}-${repeats}` : id);
    }
    const level = Number(node.name[1]);
    if (attributes.id && this.#isInContents(level) && !/\bno_toc\b/.test(attributes.class ?? ""))
      this.#headings.push({ level, id: attributes.id, markup: plain.replace(/<\/?a\b[^>]*>/g, "") });
    return `${tag(node.name, attributes, markup)}\n`;
  }

  #isInContents(level: number): boolean {
    const levels = this.definitions.options.toc_levels ?? "1..3";
    const [, first, last] = /^(\d)\.\.(\d)$/.exec(levels) ?? [];
    return first ? level >= Number(first) && level <= Number(last) : levels.includes(String(level));
  }

  #tableOfContents(): string {
    const { name, attributes } = this.#contents as Element;
    const headings = [...this.#headings];
    const itemsBelow = (above: number): string => {
      let items = "";
      while (headings[0] && headings[0].level > above) {
        const { level, id, markup } = headings.shift() as (typeof headings)[number];
        const below = itemsBelow(level);
        items += `<li>${tag("a", { href: `#${id}`, id: `${attributes?.id}-${id}` }, markup)}\n${below && tag(name, undefined, below)}</li>\n`;
      }
      return items;
    };
    return headings.length ? tag(name, attributes, itemsBelow(0)) : "";
  }

  #footnoteMarker(name: string): string {
    const uses = this.#footnotes.get(name) ?? 0;
    this.#footnotes.set(name, uses + 1);
    const number = [...this.#footnotes.keys()].indexOf(name) + 1;
    return `<sup id="fnref:${name}${uses ? `:${uses}` : ""}"><a href="#fn:${name}" class="footnote">${number}</a></sup>`;
  }

  #footnoteList(): string {
    let items = "";
    // A note may use another, which then joins the map that is being walked.
    for (const [name, uses] of this.#footnotes) {
      const blocks: Node[] = [...(this.definitions.footnotes.get(name) as Element).children];
      const back = Array.from({ length: uses }, (_, at) => {
        const target = `#fnref:${name}${at ? `:${at}` : ""}`;
        return `<a href="${target}" class="reversefootnote" aria-label="Back to the text">↩${at ? `<sup>${at + 1}</sup>` : ""}</a>`;
      });
      const last = isMarkdown(blocks.at(-1), "p") ? (blocks.pop() as Element) : element("p");
      blocks.push({ ...last, children: [...last.children, leaf("#markup", `\u00A0${back.join("\u00A0")}`)] });
      items += this.#element(element("li", blocks, { id: `fn:${name}` }));
    }
    return items && `<div class="footnotes"><ol>${items}</ol></div>`;
  }
}
