/** Why some markup is shown as it was typed. `site/raw-markup` puts each into words. */
export type FaultKind =
  | "stray-end-tag"
  | "unclosed-element"
  | "block-in-text"
  | "malformed-tag"
  | "undefined-link"
  | "undefined-footnote"
  | "stray-attributes"
  | "unknown-extension"
  | "unclosed-fence"
  | "crowded-table"
  | "math"
  | "too-deep"
  | "too-tangled";

export interface Fault {
  kind: FaultKind;
  /** The markup at fault. */
  text: string;
  /** The text that it starts, to tell it from others like it. */
  context?: string;
}

/** Text is a string. */
export type Node = string | Element;

/**
 * An HTML element, or one of these: `#markup` is HTML to keep as it is, `#spans` is text whose spans are yet to be
 * read, `#text` is text that is at fault, `#blank` is blank lines, `#end` is `^`, `#hidden` is a definition or an
 * option, and `#footnote` is a marker.
 */
export interface Element {
  name: string;
  children: Node[];
  attributes?: Record<string, string>;
  /** The insides of each `{: }` that it was given. */
  lists?: string[];
  /** The content of a `#` element. */
  text?: string;
  /** For `#spans`: what comes next in the page, to tell its faults from others like them. */
  following?: string;
  /** For an element that was written as HTML: how its content is read. */
  content?: ContentModel;
  /** A paragraph that has no tags of its own, as in a tight list. */
  bare?: boolean;
  fault?: Fault;
}

export type ContentModel = "block" | "span" | "raw";

/** What the blocks of a page define for its spans. */
export interface Definitions {
  links: Map<string, { href: string; title?: string; holder: Element }>;
  footnotes: Map<string, Element>;
  abbreviations: Map<string, Element>;
  /** `{:name: .class}` */
  attributeLists: Map<string, string[]>;
  /** `{::options /}` */
  options: Record<string, string>;
}

/** Blocks or spans inside one another. */
export const maxDepth = 256;

export function element(name: string, children: Node[] = [], attributes?: Record<string, string>): Element {
  return { name, children, attributes };
}

export function leaf(name: `#${string}`, text = ""): Element {
  return { name, children: [], text };
}

export function faulty(kind: FaultKind, text: string, context?: string): Element {
  return { name: "#text", children: [text], fault: { kind, text, context } };
}

export function addText({ children }: Element, text: string): void {
  if (typeof children.at(-1) === "string") children[children.length - 1] += text;
  else if (text) children.push(text);
}

/** Whether markdown, and not HTML, made this element. */
export function isMarkdown(node: Node | undefined, name: string): node is Element & { name: string } {
  return typeof node === "object" && node.name === name && !node.content;
}

export function isOn({ options }: Definitions, name: string, byDefault = false): boolean {
  return Object.hasOwn(options, name) ? !/^\s*(false)?\s*$/.test(options[name] as string) : byDefault;
}
