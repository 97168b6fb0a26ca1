import { DomUtils } from "htmlparser2";
import { addClass, type Document, type Element, isElement, type Node, neighbour } from "../../html/dom.ts";

/** Which element an attribute list is for. `span` is the one just before it, or else the list item that it opens. */
type Aim = "prev" | "next" | "parent" | "span";

const attribute = /([\w:-]+)=(["'])(.*?)\2|([#.])([^\s.#]+(?:\.\d[^\s#]*)?)|(\S+)/g;

/** A comment that stands for an attribute list until the markup is a tree. */
export function attributeMarker(aim: Aim, attributes: string): string {
  return `<!--fcc-attributes ${aim} ${Buffer.from(attributes).toString("hex")}-->`;
}

export function applyAttributeLists(document: Document): void {
  for (const marker of DomUtils.filter(({ type }) => type === "comment", document.children) as Node[]) {
    const [, aim, hex = ""] = /^fcc-attributes (\w+) (\w*)$/.exec("data" in marker ? marker.data : "") ?? [];
    const element = aim && aimedAt(marker, aim as Aim);
    if (isElement(element || undefined)) apply(element as Element, Buffer.from(hex, "hex").toString());
  }
}

function aimedAt(marker: Node, aim: Aim): Node | null {
  const parent = marker.parent as Node;
  if (aim === "parent") return parent;
  if (aim === "span") {
    let before = marker.prev;
    while (before?.type === "comment") before = before.prev;
    return before ?? (isElement(parent.parent) && parent.parent.name === "li" ? parent.parent : parent);
  }
  const other = neighbour(marker, aim);
  // The text of a tight list's item has no element of its own.
  return isElement(other) ? other : parent;
}

function apply(element: Element, list: string): void {
  for (const [, name, , value = "", sigil, word = "", reference] of list.matchAll(attribute)) {
    if (name) element.attribs[name.replace(/^:/, "")] = value;
    else if (sigil === "#") element.attribs.id = word;
    else if (sigil) addClass(element, word);
    // The theme shows the page's outline, so the list that stands for it goes.
    else if (reference === "toc" && /^[ou]l$/.test(element.name)) DomUtils.removeElement(element);
  }
}
