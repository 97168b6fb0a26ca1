// Most narratives use so little of XML that a few patterns read them, several times as fast as the parser.
import { formatLimits } from "./limits.ts";
import { xhtmlNamespace } from "./xml-tree.ts";

/** What the rules for a narrative need of an element. */
export interface Markup {
  name: string;
  namespace: string;
  attributes: Record<string, string>;
  content: (Markup | string)[];
}

/** A character, an entity or a sequence that is the parser's to judge. Character references above 99 are no white space. */
const unusual = /[^\t\n\r -\ud7ff]|\]\]>|&(?!(?:amp|lt|gt|quot|apos|#[1-9]\d{2,3});)/;
const startTag = /[a-z][a-z1-6]*(?: +[a-z]+="[^"<&\t\n\r]*")* *\/?>/y;
const attribute = /([a-z]+)="([^"]*)"/g;
const noAttributes: Record<string, string> = Object.freeze(Object.create(null));

function attributesIn(tag: string): Record<string, string> | undefined {
  const attributes: Record<string, string> = Object.create(null);
  attribute.lastIndex = 0;
  for (let found = attribute.exec(tag); found; found = attribute.exec(tag)) {
    const name = found[1] as string;
    if (name === "xmlns" || name in attributes) return undefined;
    attributes[name] = found[2] as string;
  }
  return attributes;
}

const opening = `<div xmlns="${xhtmlNamespace}">`;
const endsName = (code: number): boolean => code === 32 || code === 47 || code === 62;

/** The elements of a `div` that is certainly well-formed, with entities as they are written. Nothing for any other. */
export function plainMarkup(text: string): Markup | undefined {
  if (!text.startsWith(opening) || unusual.test(text)) return undefined;
  const root: Markup = { name: "div", namespace: xhtmlNamespace, attributes: noAttributes, content: [] };
  const open = [root];
  let at = opening.length;
  for (let parent: Markup | undefined = root; parent; parent = open[open.length - 1]) {
    const start = text.indexOf("<", at);
    if (start < 0 || open.length >= formatLimits.nesting) return undefined;
    if (start > at) parent.content.push(text.slice(at, start));
    if (text[start + 1] === "/") {
      at = start + parent.name.length + 3;
      if (text[at - 1] !== ">" || !text.startsWith(parent.name, start + 2)) return undefined;
      open.pop();
      continue;
    }
    startTag.lastIndex = start + 1;
    if (!startTag.test(text)) return undefined;
    at = startTag.lastIndex;
    let end = start + 2;
    while (!endsName(text.charCodeAt(end))) end++;
    const attributes = at - end > 2 ? attributesIn(text.slice(end, at)) : noAttributes;
    if (!attributes) return undefined;
    const element: Markup = { name: text.slice(start + 1, end), namespace: xhtmlNamespace, attributes, content: [] };
    parent.content.push(element);
    if (text[at - 2] !== "/") open.push(element);
  }
  return at === text.length ? root : undefined;
}
