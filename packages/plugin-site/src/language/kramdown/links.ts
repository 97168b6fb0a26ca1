import { type Cursor, trim } from "./cursor.ts";

export function linkLabel(text: string): string {
  return text.replace(/[ \t\n]+/g, " ").toLowerCase();
}

const bracketed = /\(<([^\n]*?)>/y;
const parenthesisOrTitle = /[()]|[ \t\n](?=["'])/g;
const title = /[ \t\n]*(["'])(.+?)\1[ \t\n]*\)/sy;
const closing = /\)/y;

/** `(url "title")`. The URL may hold spaces and balanced parentheses. */
export function takeTarget(cursor: Cursor): { href: string; title?: string } | undefined {
  let href = cursor.take(bracketed)?.[1];
  if (href === undefined) {
    const from = cursor.at + 1;
    let depth = 0;
    let mark: string | undefined;
    do {
      if (cursor.before(parenthesisOrTitle) === undefined) return undefined;
      mark = cursor.text[cursor.at - 1];
      depth += mark === "(" ? 1 : mark === ")" ? -1 : 0;
    } while (depth > 0 && (mark === "(" || mark === ")"));
    href = trim(cursor.text.slice(from, cursor.at - 1));
    if (depth === 0) return { href };
  } else if (cursor.take(closing)) return { href };
  const given = cursor.take(title)?.[2];
  return given === undefined ? undefined : { href, title: given };
}
