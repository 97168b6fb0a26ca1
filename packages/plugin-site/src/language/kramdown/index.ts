import { DomUtils } from "htmlparser2";
import { Lexer, Marked, type TokenizerAndRendererExtension } from "marked";
import { type Document, isElement, type Node, parseMarkup } from "../../html/dom.ts";
import { headingIds } from "../../html/heading-ids.ts";
import { html, raw, render } from "../../html/template.ts";
import { applyAttributeLists, attributeMarker } from "./attributes.ts";
import { blockExtensions } from "./blocks.ts";
import { linkLabel, type Prepared, prepare } from "./lines.ts";

/** `{: .x}` straight after a span, or at the start of a list item. */
const spanAttributes: TokenizerAndRendererExtension = {
  name: "spanAttributes",
  level: "inline",
  start: (source) => source.indexOf("{:"),
  tokenizer(source) {
    const [all, list] = /^\{:(\s*(?:[#.][\w-]|:?[\w-]+=["'])[^}]*)\}/.exec(source) ?? [];
    return all ? { type: "spanAttributes", raw: all, list } : undefined;
  },
  renderer: ({ list }) => attributeMarker("span", list),
};

/** kramdown lets a link's target hold spaces. */
const spacedLink: TokenizerAndRendererExtension = {
  name: "spacedLink",
  level: "inline",
  tokenizer(source) {
    const [all, isImage, text = "", target] =
      /^(!?)\[([^[\]]*)\]\(\s*([^\s()<"']+(?: +[^\s()"']+)+)\s*\)/.exec(source) ?? [];
    if (!all) return undefined;
    return { type: isImage ? "image" : "link", raw: all, href: target, text, tokens: this.lexer.inlineTokens(text) };
  },
  renderer: () => false,
};

/** Carries a definition's attribute list to its links, in their titles. */
const attributesFollow = "\uE001";

const marked = new Marked({
  extensions: [...blockExtensions, spanAttributes, spacedLink],
  tokenizer: {
    // kramdown links no bare URL: in a guide most are identifiers, not pages.
    url: () => undefined,
    del: (source) => (source.startsWith("~~") ? false : undefined),
  },
  renderer: {
    link(token) {
      const [title, attributes] = token.title?.split(attributesFollow) ?? [];
      if (attributes === undefined) return false;
      return this.link({ ...token, title }) + attributeMarker("span", attributes);
    },
    image(token) {
      const [title = null, attributes] = token.title?.split(attributesFollow) ?? [];
      if (attributes === undefined) return false;
      return this.image({ ...token, title }) + attributeMarker("span", attributes);
    },
    heading({ tokens, depth }) {
      return `<h${depth} markdown="1">${this.parser.parseInline(tokens)}</h${depth}>\n`;
    },
  },
});

function toMarkup(text: string, { links }: Prepared): string {
  const lexer = new Lexer(marked.defaults);
  // Guides share lists of a thousand definitions, and marked goes through all that it is given for every paragraph.
  for (const [, written = ""] of text.matchAll(/\[([^[\]]+)\]/g)) {
    const link = links.get(linkLabel(written));
    if (!link) continue;
    const title = link.attributes ? `${link.title ?? ""}${attributesFollow}${link.attributes}` : link.title;
    lexer.tokens.links[linkLabel(written)] = { href: link.href, title };
  }
  return marked.parser(lexer.lex(text));
}

/** Jekyll's dialect of markdown as a tree. */
export function kramdown(source: string): Document {
  const prepared = prepare(source);
  const document = parseMarkup(withFootnotes(toMarkup(prepared.text, prepared), prepared));
  applyAttributeLists(document);
  const nextId = headingIds();
  for (const heading of DomUtils.findAll(
    ({ name, attribs }) => /^h\d$/.test(name) && "markdown" in attribs,
    document.children,
  ))
    heading.attribs.id ??= nextId(DomUtils.textContent(heading));
  if (prepared.abbreviations.size) markAbbreviations(document, prepared.abbreviations);
  return document;
}

function withFootnotes(markup: string, prepared: Prepared): string {
  const used: string[] = [];
  const body = markup.replace(/<code\b.*?<\/code>|\[\^([\w-]+)\]/gs, (typed, name?: string) => {
    if (!name || !prepared.footnotes.has(name)) return typed;
    const isFirst = !used.includes(name) && used.push(name) > 0;
    return html`<sup${isFirst && html` id="fnref:${name}"`}><a href="#fn:${name}">${used.indexOf(name) + 1}</a></sup>`
      .text;
  });
  const notes = used.map((name) => {
    const text = `${prepared.footnotes.get(name)?.trim()} <a href="#fnref:${name}" aria-label="Back to the text">↩</a>`;
    return html`<li id="fn:${name}">${raw(toMarkup(text, prepared))}</li>`;
  });
  return notes.length ? body + html`<ol class="footnotes">${notes}</ol>`.text : body;
}

function markAbbreviations(document: Document, meanings: Map<string, string>): void {
  const words = [...meanings.keys()].sort((a, b) => b.length - a.length).map(RegExp.escape);
  const pattern = new RegExp(`(?<!\\w)(${words.join("|")})(?!\\w)`);
  for (const node of DomUtils.filter(({ type }) => type === "text", document.children) as Node[]) {
    const parts = DomUtils.textContent(node).split(pattern);
    if (parts.length === 1 || (isElement(node.parent) && /^(code|pre|script|style)$/.test(node.parent.name))) continue;
    const marked = parts.map((part, at) => (at % 2 ? html`<abbr title="${meanings.get(part)}">${part}</abbr>` : part));
    DomUtils.replaceElement(node, parseMarkup(`<span>${render(marked)}</span>`).children[0] as Node);
  }
}
