import { DomUtils } from "htmlparser2";
import {
  addClass,
  type Document,
  type Element,
  hasClass,
  isElement,
  neighbour,
  parseMarkup,
  serialize,
} from "../html/dom.ts";
import { headingId } from "../html/heading-ids.ts";
import { highlight } from "../html/highlight.ts";
import { render } from "../html/template.ts";
import { unescapeHtml } from "../html/text.ts";

/**
 * Fits an author's markup to the theme. `numbered` anchors headings by position, as XHTML pages have them.
 * It gives the sources of the Mermaid diagrams.
 */
export function finishPage(document: Document, { level, numbered }: { level: number; numbered: boolean }): string[] {
  const diagrams: string[] = [];
  const elements = DomUtils.findAll(() => true, document.children);
  const headings = elements.filter(({ name }) => /^h[1-6]$/.test(name));
  setLevels(headings, level);
  anchorHeadings(headings, new Set(elements.map(({ attribs }) => attribs.id ?? "")), numbered);
  for (const element of elements) {
    delete element.attribs.markdown;
    if (isMermaid(element)) diagrams.push(asMermaidSource(element));
    else if (element.name === "img") element.attribs.alt ??= "";
    else if (element.name === "table") makeScrollable(element);
    else if (element.name === "pre") colour(element);
  }
  for (const comment of DomUtils.filter(({ type }) => type === "comment", document.children))
    DomUtils.removeElement(comment);
  return diagrams;
}

function isMermaid(element: Element): boolean {
  const [first] = element.children;
  const isFence =
    element.name === "pre" && [element, first].some((each) => isElement(each) && hasClass(each, "language-mermaid"));
  return isFence || hasClass(element, "mermaid");
}

/** Makes it a `<pre class="mermaid">` of text. Tags in it, such as `<br/>`, are part of the source. */
function asMermaidSource(element: Element): string {
  const isFence = element.name === "pre" && isElement(element.children[0]) && element.children[0].name === "code";
  const source = isFence ? DomUtils.textContent(element) : unescapeHtml(serialize(element.children));
  element.name = "pre";
  element.children = parseMarkup(render(source.replace(/^\n+/, ""))).children;
  if (!hasClass(element, "mermaid")) addClass(element, "mermaid");
  return source;
}

/** Authors start at `h3` or lower, since the IG Publisher's title is an `h2`. */
function setLevels(headings: Element[], outermost: number): void {
  const levels = [...new Set(headings.map(({ name }) => name))].sort();
  for (const heading of headings) heading.name = `h${Math.min(6, outermost + levels.indexOf(heading.name))}`;
}

function anchorHeadings(headings: Element[], ids: Set<string>, numbered: boolean): void {
  let position: number[] = [];
  for (const heading of headings) {
    const depth = Number(heading.name[1]) - 1;
    position = Array.from({ length: depth }, (_, at) => (position[at] ?? 0) + Number(at === depth - 1));
    if (heading.attribs.id) continue;
    const before = neighbour(heading, "prev");
    const named = isElement(before) && before.name === "a" ? before.attribs.name : undefined;
    const wanted = named ?? (numbered ? position.join(".") : headingId(DomUtils.textContent(heading)));
    let id = wanted;
    for (let repeat = 1; ids.has(id); repeat++) id = `${wanted}-${repeat}`;
    ids.add(id);
    heading.attribs.id = id;
  }
}

function makeScrollable(table: Element): void {
  if (isElement(table.parent) && hasClass(table.parent, "scroll")) return;
  const wrapper = parseMarkup('<div class="table-frame"></div>').children[0] as Element;
  DomUtils.replaceElement(table, wrapper);
  table.prev = table.next = table.parent = null;
  DomUtils.appendChild(wrapper, table);
}

function colour(pre: Element): void {
  const code = DomUtils.findOne(({ name }) => name === "code", pre.children) ?? pre;
  const language = /\b(?:lang(?:uage)?-)?(json|xml)5?\b/i.exec(`${code.attribs.class} ${pre.attribs.class}`)?.[1];
  if (!language || code.children.some(isElement)) return;
  const coloured = parseMarkup(highlight(DomUtils.textContent(code), language).text).children[0] as Element;
  pre.children = coloured.children;
  addClass(pre, "source");
}
