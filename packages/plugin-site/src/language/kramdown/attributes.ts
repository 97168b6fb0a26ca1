import type { Cursor } from "./cursor.ts";
import { type Definitions, type Element, faulty, leaf } from "./tree.ts";

/** What may stand between `{:` and `}`. */
export const listBody = String.raw`(?:\\\}|[^}]){1,2000}`;

const item =
  /(?<=^|\s)(?:(\w[\w-]*)=(["'])((?:\\\}|\\\2|[^}])*?)\2|(\w[\w-]*)|((?:#[A-Za-z][\w:-]*|\.[^\s.#]+)+))(?=\s|$)/g;

export interface Attributes {
  values: Record<string, string>;
  /** The bare words, such as `toc`. */
  words: string[];
}

/** An element's own attributes and those of its lists. A bare word may name a list defined elsewhere. */
export function attributesOf(
  { attributes, lists = [] }: Pick<Element, "attributes" | "lists">,
  named?: Definitions["attributeLists"],
): Attributes {
  const values = { ...attributes };
  const words: string[] = [];
  const addClass = (name: string): void => {
    values.class = `${values.class ?? ""} ${name}`.trimStart();
  };
  const apply = (texts: string[]): void => {
    const items = texts.flatMap((text) => [...text.matchAll(item)]);
    for (const [, , , , word] of items)
      if (word && !words.includes(word) && words.push(word)) apply(named?.get(word) ?? []);
    for (const [, name, , quoted = "", , shorthands = ""] of items) {
      const value = quoted.replace(/\\([}"'])/g, "$1");
      if (name === "class") addClass(value);
      else if (name) values[name] = value;
      for (const shorthand of shorthands.match(/[#.][^#.]+/g) ?? []) {
        if (shorthand[0] === "#") values.id = shorthand.slice(1);
        else addClass(shorthand.slice(1));
      }
    }
  };
  apply(lists);
  return { values, words };
}

export function addList(target: Element, list: string): void {
  target.lists = [...(target.lists ?? []), list];
}

const start = String.raw`\{::(\w+)(?:\s((?:\\\}|[^}])*?))?(/)?\}`;
const starts = { block: new RegExp(` {0,3}${start}[ \\t]*\\n`, "y"), span: new RegExp(start, "y") };

/** `{::comment}`, `{::nomarkdown}` or `{::options /}`. A malformed one is not passed. */
export function readExtension(cursor: Cursor, where: "block" | "span", { options }: Definitions): Element | undefined {
  const from = cursor.at;
  const [opening, name = "", list = "", isEmpty] = cursor.take(starts[where]) ?? [];
  if (!opening) return undefined;
  const stop = String.raw`\{:/(?:${name})?\}`;
  const isKnown = /^(comment|nomarkdown|options)$/.test(name);
  const end = new RegExp(where === "block" ? `^ {0,3}${stop}[ \\t]*\\n` : stop, "gm");
  const body = isKnown ? (isEmpty ? "" : cursor.before(end)) : undefined;
  if (body === undefined) {
    cursor.at = from;
    return where === "span" ? faulty("unknown-extension", cursor.upTo(from + opening.length)) : undefined;
  }
  const { values } = attributesOf({ lists: [list] });
  if (name === "options") Object.assign(options, values);
  const isHtml = name === "nomarkdown" && (!values.type || /\bhtml\b/.test(values.type));
  return name === "options" ? leaf("#hidden") : leaf("#markup", isHtml ? body : "");
}
