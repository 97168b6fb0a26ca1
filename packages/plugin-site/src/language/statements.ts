import { DomUtils } from "htmlparser2";
import { type Document, type Element, hasClass, isElement, type Node, parseMarkup, serialize } from "../html/dom.ts";
import { html, render } from "../html/template.ts";

/** A conformance statement, as HL7's ConformanceStatementHandler reads it. */
export interface Statement {
  /** Empty when the author gave none. */
  id: string;
  conditional: boolean;
  actors: string[];
  categories: string[];
  /** SHALL, SHOULD NOT and so on. */
  expectations: string[];
  /** HTML, for the table of all statements. */
  summary: string;
}

/** `id?^actors^categories` */
const details = String.raw`[\w.^,?-]+`;
const verbs = /\b(?:SHALL|SHOULD)(?:\s+NOT)?\b|\bMAY\b/g;
const blockStart = new RegExp(String.raw`^§§(${details}):([^^]*)(?:\^(.*))?$`, "s");
const sentence = new RegExp(String.raw`§(?:(${details}):|(?![\s\d§]))([^§]+)§`, "g");
const unclosed = new RegExp(`§§?(?=[A-Za-z])${details}:[^§]{0,40}`);

const textOf = (node: Node): string => DomUtils.textContent(node).trim();

/** The markup of an element's children, with each pair of marks among them made into an element. */
function marked({ children }: Element | Document, onUnclosed: (text: string) => void): string {
  const isMark = (node: Node): boolean =>
    isElement(node) &&
    node.name === "p" &&
    /^§§(?!§)/.test(textOf(node)) &&
    !node.children.some((child) => isElement(child) && child.name === "code");
  let end: Node | undefined;
  const pieces = children.map((node, at) => {
    if (node === end) return "</div>";
    const [, id, summary = "", title = ""] = (isMark(node) && blockStart.exec(textOf(node))) || [];
    end = id ? children.slice(at + 1).find(isMark) : end;
    if (id && end)
      return html`<div class="fhir-conformance" id="${id}" summary="${summary}">${title.trim() && html`<p>${title}</p>`}`
        .text;
    const isParagraph = isElement(node) && node.name === "p";
    if (isParagraph && textOf(node) === "§§§") return '<table class="fhir-conformance-list"></table>';
    // Only a mark in this element's own text counts here.
    return node.type === "text" ? serialize([node]) : serialize([node]).replaceAll("§", "&sect;");
  });
  const joined = pieces.join("").replace(sentence, (typed, id = "", body: string) =>
    // A lone § is the sign for a section of a law.
    id || body.match(verbs) ? `<span class="fhir-conformance" id="${id}">${body}</span>` : typed,
  );
  const open = unclosed.exec(joined)?.[0];
  if (open) onUnclosed(open.replace(/<.*/s, ""));
  return joined;
}

function markAll(parent: Element | Document, onUnclosed: (text: string) => void): void {
  if (!DomUtils.textContent(parent).includes("§")) return;
  // `!§§` is how a page shows the mark.
  if (isElement(parent) && textOf(parent) === "!§§") parent.children = parseMarkup("§§").children;
  if (isElement(parent) && /^(code|pre|script|style|svg)$/.test(parent.name)) return;
  parent.children = parseMarkup(marked(parent, onUnclosed)).children;
  for (const child of parent.children) {
    child.parent = parent;
    if (isElement(child)) markAll(child, onUnclosed);
  }
}

/** Stands for the link from a statement to the table, and for the table, until all pages are known. */
export const placeholders = /<a data-statement="(\d+)"><\/a>|<div data-statements(?:="")?><\/div>/g;

/** Turns `§id:…§`, `§§` blocks and `§§§` into elements, and gives the statements of a page in their order. */
export function takeStatements(
  document: Document,
  onUnclosed: (text: string) => void,
): { statements: Statement[]; hasTable: boolean } {
  markAll(document, onUnclosed);
  const tables = DomUtils.findAll(
    (element) => element.name === "table" && hasClass(element, "fhir-conformance-list"),
    document.children,
  );
  for (const table of tables) Object.assign(table, { name: "div", attribs: { "data-statements": "" }, children: [] });
  const elements = DomUtils.findAll((element) => hasClass(element, "fhir-conformance"), document.children);
  const statements = elements.map((element, at): Statement => {
    const { id: written = "", summary: stated, ...rest } = element.attribs;
    const [name = "", actors = "", categories = ""] = written.split("^");
    const id = name.trim().replace(/\?$/, "");
    const summary = stated ? render(stated) : serialize(element.children).replace(/ (id|name)="[^"]*"/g, "");
    const expectations = [
      ...new Set(
        textOf(element)
          .match(verbs)
          ?.map((verb) => verb.replace(/\s+/, " ")),
      ),
    ];
    element.attribs = id ? { ...rest, id } : rest;
    const link = parseMarkup(`<a data-statement="${at}"></a>`).children[0] as Element;
    (element.name === "div" ? DomUtils.prependChild : DomUtils.appendChild)(element, link);
    const list = (text: string): string[] => text.split(",").flatMap((each) => each.trim() || []);
    return {
      id,
      conditional: name.trim().endsWith("?"),
      actors: list(actors),
      categories: list(categories),
      expectations,
      summary,
    };
  });
  return { statements, hasTable: tables.length > 0 };
}
