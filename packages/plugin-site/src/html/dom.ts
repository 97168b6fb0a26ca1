import { DomUtils, parseDocument } from "htmlparser2";

export type Document = ReturnType<typeof parseDocument>;
export type Node = Document["children"][number];
export type Element = ReturnType<typeof DomUtils.findAll>[number];

/** Reads HTML or XHTML as it comes, and balances it. */
export function parseMarkup(markup: string): Document {
  const withoutProlog = markup.replace(/<\?xml[^>]*>|<!DOCTYPE[^>]*>/gi, "");
  return parseDocument(withoutProlog, { recognizeSelfClosing: true, recognizeCDATA: true });
}

/** Leaves only the text of what is nested too deeply to walk, and gives the first element that held such. */
export function cutBelow(parent: Element | Document, levels: number): Element | undefined {
  const children = childElements(parent);
  if (levels > 0) return children.map((child) => cutBelow(child, levels - 1)).find(Boolean);
  if (!children.length) return undefined;
  parent.children = DomUtils.filter(({ type }) => type === "text", parent.children) as Node[];
  return parent as Element;
}

export function serialize(nodes: Node[]): string {
  return DomUtils.getOuterHTML(nodes, { encodeEntities: "utf8" });
}

export function isElement(node: Node | null | undefined): node is Element {
  return node != null && "attribs" in node;
}

export function childElements(parent: Element | Document): Element[] {
  return parent.children.filter(isElement);
}

/** The sibling on one side, past blanks and comments. */
export function neighbour(node: Node, side: "prev" | "next"): Node | null {
  let other = node[side];
  while (other && (other.type === "comment" || (other.type === "text" && !other.data.trim()))) other = other[side];
  return other;
}

export function addClass(element: Element, name: string): void {
  element.attribs.class = `${element.attribs.class ?? ""} ${name}`.trim();
}

export function hasClass(element: Element, name: string): boolean {
  return element.attribs.class?.split(/\s+/).includes(name) ?? false;
}
