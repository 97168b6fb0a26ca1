import { basename } from "node:path";
import { definitionsIn } from "./mentions.ts";
import type { Question } from "./question.ts";

/** The address of the page of the resource at the cursor, or of the page that the file is or adds to. */
export function pageAt(question: Question): string {
  const { ctx, cursor, guide, session } = question;
  const published = definitionsIn(question, cursor.file).filter(({ symbol }) => ctx.entry(symbol));
  const here = published.findLast(({ line }) => line <= cursor.line) ?? published[0];
  const stem = here ? ctx.entry(here.symbol)?.fileStem : basename(cursor.file).replace(/(-intro|-notes)?\.\w+$/, "");
  return guide.preview.urlOf(session.outputs().includes(`site/${stem}.html`) ? `${stem}.html` : "index.html");
}
