import { show } from "../wording.ts";
import { type Markup, plainMarkup } from "./plain-markup.ts";
import { xhtmlNamespace as namespace, parseXmlTree } from "./xml-tree.ts";

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const phrases = words("a abbr acronym b bdo big cite code dfn em i kbd q samp small strong sub sup tt var");
const textOnly = new Set([...phrases, ...words("address caption dt h1 h2 h3 h4 h5 h6 p pre span")]);
const blocks = words("div ol pre table ul");
const childless = words("area br col hr img");
/** The elements that a narrative may have (Narrative, txt-1). */
export const narrativeElements: ReadonlySet<string> = new Set([
  ...textOnly,
  ...blocks,
  ...childless,
  ...words("blockquote colgroup dd dl li map tbody td tfoot th thead tr"),
]);

const anywhere =
  words(`abbr accesskey align axis char charoff class colspan dir headers id idref lang rowspan scope span style
  tabindex title valign width xml:lang xml:space`);
const attributesOf: Record<string, Set<string>> = {
  a: words("charset coords href hreflang name rel rev shape type"),
  area: words("alt coords href nohref shape"),
  blockquote: words("cite"),
  img: words("alt border height ismap longdesc src usemap"),
  map: words("name"),
  pre: words("space"),
  q: words("cite"),
  table: words("border cellpadding cellspacing frame rules summary"),
  td: words("nowrap"),
};

const rows = words("tr");
const items = words("li");
/** Elements that hold nothing but these. */
const contentOf = new Map(
  Object.entries({
    colgroup: words("col"),
    dl: words("dd dt"),
    map: words("area"),
    ol: items,
    table: words("caption col colgroup tbody tfoot thead tr"),
    tbody: rows,
    tfoot: rows,
    thead: rows,
    tr: words("td th"),
    ul: items,
  }),
);
const needsParent = words("caption col colgroup dd dt li tbody td tfoot th thead tr");

/** A narrative's markup, and what is wrong with it by itself. */
export interface Xhtml {
  /** Those of its outermost element. Absent when it is not well-formed. */
  attributes?: Record<string, string>;
  faults: string[];
  hasContent: boolean;
  /** Each `id` and `<a name>`. */
  anchors: string[];
  /** Each `idref`, which names the element that a part of the narrative shows. */
  idrefs: string[];
  links: { url: string; isImage: boolean }[];
}

export function readXhtml(text: string): Xhtml {
  const plain = plainMarkup(text);
  const quick = plain && inspect(plain, []);
  if (quick?.faults.length === 0) return quick;
  const { root, issues, instructions } = parseXmlTree(text);
  const faults = issues.map(({ message }) => message);
  if (root && root.name !== "div") faults.push(`A narrative must be a <div>, not a <${root.name}>.`);
  if (root && instructions.length > 0) faults.push("A narrative cannot have a processing instruction.");
  return { ...inspect(root, faults), faults: [...new Set(faults)] };
}

function inspect(root: Markup | undefined, faults: string[]): Xhtml {
  const xhtml: Xhtml = { attributes: root?.attributes, faults, hasContent: false, anchors: [], idrefs: [], links: [] };
  if (root) visit(root, [], xhtml);
  return xhtml;
}

function visit(element: Markup, open: string[], xhtml: Xhtml): void {
  const { name, attributes } = element;
  const fault = placeFault(element, open);
  if (fault) xhtml.faults.push(fault);
  if (!narrativeElements.has(name)) return;
  for (const key in attributes) {
    const value = attributes[key] as string;
    if (!anywhere.has(key) && !attributesOf[name]?.has(key))
      xhtml.faults.push(`<${name}> cannot have the attribute "${key}".`);
    else if (key === "id" || (key === "name" && value !== attributes.id)) xhtml.anchors.push(value);
    else if (key === "idref") xhtml.idrefs.push(value);
    else if (key === "href" || key === "src") xhtml.links.push({ url: value, isImage: key === "src" });
  }
  if (name === "img") xhtml.hasContent = true;
  const holdsNoText = contentOf.has(name) || childless.has(name);
  open.push(name);
  for (const part of element.content) {
    if (typeof part !== "string") visit(part, open, xhtml);
    else if ((holdsNoText || !xhtml.hasContent) && /[^ \t\r\n]/.test(part)) {
      xhtml.hasContent = true;
      if (holdsNoText) xhtml.faults.push(`<${name}> cannot hold text, such as ${show(part.trim(), 30)}.`);
    }
  }
  open.pop();
}

function placeFault({ name, namespace: actual }: Markup, open: readonly string[]): string | undefined {
  if (actual !== namespace) return `<${name}> must be in the namespace ${namespace}.`;
  if (!narrativeElements.has(name)) return `A narrative cannot have the element <${name}>.`;
  const parent = open.at(-1);
  if (parent === undefined) return undefined;
  const allowed = contentOf.get(parent);
  if (allowed ? !allowed.has(name) : needsParent.has(name) || childless.has(parent))
    return `<${name}> cannot be directly inside <${parent}>.`;
  let outer: string | undefined;
  if (blocks.has(name)) outer = open.find((above) => textOnly.has(above));
  else if (name === "p" || name === "blockquote") outer = open.includes("p") ? "p" : undefined;
  else if (phrases.has(name)) outer = open.includes(name) ? name : undefined;
  return outer && `<${name}> cannot be inside <${outer}>.`;
}
