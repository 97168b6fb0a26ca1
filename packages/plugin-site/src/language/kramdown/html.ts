import type { Cursor } from "./cursor.ts";
import { type ContentModel, type Element, element } from "./tree.ts";

// Which elements count as what is kramdown's own choice (Kramdown::Parser::Html::Constants), and not HTML's.

const names = (text: string): Set<string> => new Set(text.split(/\s+/));

/** These do not start a block. */
export const spanElements = names(`a abbr acronym b bdo big br button cite code del dfn em i img input ins kbd label
  mark option q rb rbc rp rt rtc ruby samp select small span strong sub sup tt u var`);
/** These cannot be inside a paragraph. */
export const blockElements = names(`address applet article aside blockquote body caption col colgroup dd div dl dt
  fieldset figcaption footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html iframe legend li main map menu nav ol
  optgroup p pre section summary table tbody td tfoot th thead tr ul`);
export const voidElements = names(
  "area base br col command embed hr img input keygen link meta param source track wbr",
);

const holdBlocks = names(`address applet article aside blockquote body dd details div dl fieldset figcaption figure
  footer form header hgroup iframe li main map menu nav noscript object section summary td`);
const holdSpans = names(`a abbr acronym b bdo big button caption cite del dfn dt em h1 h2 h3 h4 h5 h6 i ins label legend
  optgroup p q rb rbc rp rt rtc ruby select small span strong sub sup th tt`);
const known = new Set([
  ...[spanElements, blockElements, voidElements, holdBlocks].flatMap((set) => [...set]),
  ...names("math script style textarea"),
]);

export function contentModelOf(name: string): ContentModel {
  return holdBlocks.has(name) ? "block" : holdSpans.has(name) ? "span" : "raw";
}

const part = String.raw`[\p{L}_][-\p{L}\p{N}._]*`;
const name = `${part}(?::${part})?`;
const value = String.raw`[\p{L}\p{N}_]+|"[^"]*"|'[^']*'`;
const startTag = new RegExp(String.raw`<(${name})((?:\s+${name}(?:\s*=\s*(?:${value}))?)*)\s*(/)?>`, "uy");
const attribute = new RegExp(String.raw`(${name})(?:\s*=\s*(${value}))?`, "gu");

export const endTag = new RegExp(String.raw`</(${name})\s*>`, "uy");
/** What was meant as a tag with attributes. */
export const attemptedTag = /<[a-z][a-z\d]*\s+[\w-]+\s*=[^<>\n]*>?/iy;

const notSpan = `(?!(?:${[...spanElements, "script"].join("|")})\\b)`;
/** A tag that ends a paragraph when it starts a line. */
export const blockTag = String.raw`<${notSpan}[A-Za-z_]|</${notSpan}[A-Za-z_][-\w.:]*\s*>`;

/** HTML's own names have no case. */
export function normalName(written: string): string {
  return known.has(written.toLowerCase()) ? written.toLowerCase() : written;
}

export interface StartTag {
  opened: Element;
  written: string;
  isEmpty: boolean;
  /** What its `markdown` attribute asks for. */
  wanted?: ContentModel;
}

export function takeStartTag(cursor: Cursor): StartTag | undefined {
  const [written, tagName = "", rest = "", slash] = cursor.take(startTag) ?? [];
  if (!written) return undefined;
  const normal = normalName(tagName);
  const all: Record<string, string> = {};
  if (rest)
    for (const [, key = "", given = ""] of rest.matchAll(attribute))
      all[known.has(normal) ? key.toLowerCase() : key] = /^["']/.test(given) ? given.slice(1, -1) : given;
  const { markdown, ...attributes } = all;
  const named = markdown === "span" || markdown === "block" ? markdown : undefined;
  return {
    opened: element(normal, [], attributes),
    written,
    isEmpty: Boolean(slash) || voidElements.has(normal),
    wanted: markdown === "1" ? contentModelOf(normal) : markdown === "0" ? "raw" : named,
  };
}

/** Passes a comment, and says whether there was one. */
export function skipComment(cursor: Cursor): boolean {
  const end = cursor.text.startsWith("<!--", cursor.at) ? cursor.text.indexOf("-->", cursor.at + 4) : -1;
  if (end >= 0) cursor.at = end + 3;
  return end >= 0;
}
