import { formatLimits, tooDeep } from "./limits.ts";
import type { ParseIssue, Position } from "./parsed.ts";
import { IssueList, Refusal } from "./source-map.ts";

export const fhirNamespace = "http://hl7.org/fhir";
export const xhtmlNamespace = "http://www.w3.org/1999/xhtml";

export interface XmlElement extends Position {
  /** Without its prefix. */
  name: string;
  /** Empty when it has none. */
  namespace: string;
  /** By name as written, such as `xml:lang`, without namespace declarations. */
  attributes: Record<string, string>;
  /** The child elements. */
  children: XmlElement[];
  /** The child elements and the text between them. Comments are left out. */
  content: (XmlElement | string)[];
  /** The namespaces that its own tag declares, by prefix. The default one has the prefix `""`. */
  declares: Record<string, string>;
  /** Offsets in the text: of its first character, and after its last. */
  start: number;
  end: number;
}

export interface XmlTree {
  /** Absent when the text is not well-formed. `issues` then says why. */
  root: XmlElement | undefined;
  issues: ParseIssue[];
  /** As its XML declaration gives it. */
  encoding?: string;
  /** The processing instructions, such as `xml-stylesheet`. */
  instructions: { target: string; start: number }[];
}

let saxes: typeof import("saxes") | undefined;

/** Reads any XML. A DOCTYPE is refused, so no entity is ever expanded or fetched. */
export function parseXmlTree(text: string): XmlTree {
  const tree: XmlTree = { root: undefined, issues: [], instructions: [] };
  try {
    read(text, tree);
    return tree;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const issues = new IssueList(text);
    issues.add(error.code, error.message, error.offset);
    return { ...tree, root: undefined, issues: issues.all };
  }
}

function read(text: string, tree: XmlTree): void {
  if (text.trim() === "") throw new Refusal("syntax", "The file is empty.", 0);
  saxes ??= require("saxes") as typeof import("saxes");
  const parser = new saxes.SaxesParser({ xmlns: true, position: false });
  const open: XmlElement[] = [];
  let closed: XmlElement | undefined;
  let [line, lineStart, lineEnd] = [1, 0, text.indexOf("\n")];
  const addText = (content: string): void => void open.at(-1)?.content.push(content);

  parser.on("opentag", (tag) => {
    const start = text.lastIndexOf("<", parser.position - 1);
    if (open.length >= formatLimits.nesting) throw new Refusal("limit", tooDeep, start);
    for (; lineEnd >= 0 && lineEnd < start; line++) {
      lineStart = lineEnd + 1;
      lineEnd = text.indexOf("\n", lineStart);
    }
    const attributes: Record<string, string> = Object.create(null);
    for (const name in tag.attributes) {
      if (name !== "xmlns" && !name.startsWith("xmlns:")) attributes[name] = tag.attributes[name]?.value ?? "";
    }
    const element: XmlElement = {
      name: tag.local,
      namespace: tag.uri,
      attributes,
      children: [],
      content: [],
      declares: tag.ns,
      line,
      column: start - lineStart + 1,
      start,
      end: start,
    };
    const parent = open.at(-1);
    parent?.children.push(element);
    parent?.content.push(element);
    tree.root ??= element;
    open.push(element);
  });
  parser.on("closetag", () => {
    closed = open.pop();
    if (closed) closed.end = parser.position;
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("xmldecl", ({ encoding }) => {
    tree.encoding = encoding;
  });
  parser.on("processinginstruction", ({ target }) => {
    tree.instructions.push({ target, start: text.lastIndexOf(`<?${target}`, parser.position) });
  });
  parser.on("doctype", () => {
    const message = "A DOCTYPE is not allowed, and its entities are never expanded. Remove it.";
    throw new Refusal("doctype", message, Math.max(0, text.indexOf("<!DOCTYPE")));
  });
  parser.on("error", ({ message }) => {
    const offset = Math.max(0, Math.min(parser.position, text.length) - 1);
    throw explain(message.replace(/\.$/, ""), text, offset, closed);
  });
  parser.write(text).close();
}

function explain(message: string, text: string, offset: number, closed: XmlElement | undefined): Refusal {
  const invalid = (why: string, at: number): Refusal => new Refusal("syntax", `Invalid XML: ${why}.`, Math.max(0, at));
  if (message === "unexpected close tag" && closed) {
    return invalid(`<${closed.name}> from line ${closed.line} must be closed first`, text.lastIndexOf("<", offset));
  }
  if (message === "undefined entity") {
    const at = text.lastIndexOf("&", offset);
    const entity = text.slice(at, offset + 1).slice(0, 40);
    return invalid(`the entity ${entity} is not defined; write the character itself, or its number, as in &#160;`, at);
  }
  if (message === "malformed character entity" || message === "disallowed character") {
    return invalid("this is a character that XML does not allow, such as a control character", offset);
  }
  // The parser reads a stray & as the start of an entity, and complains only at the next semicolon or the end.
  const stray = [
    ...text.slice(0, offset + 1).matchAll(/<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|&(?!#?\w+;)/gs),
  ].find(([found]) => found === "&");
  return stray ? invalid("an ampersand must be written as &amp;", stray.index) : invalid(message, offset);
}
