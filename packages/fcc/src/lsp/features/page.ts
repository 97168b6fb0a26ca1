import { basename } from "node:path";
import { definitionsIn } from "./mentions.ts";
import type { Question } from "./question.ts";

/** The page that an authored file is, or adds to. */
export const pageOf = (file: string): string => basename(file).replace(/(-intro|-notes)?\.\w+$/, ".html");

/** The address of the page of the resource at the cursor, or of the page that the file is or adds to. */
export function pageAt(question: Question): string {
  const { ctx, cursor, guide, session } = question;
  const published = definitionsIn(question, cursor.file).filter(({ symbol }) => ctx.entry(symbol));
  const here = published.findLast(({ line }) => line <= cursor.line) ?? published[0];
  const page = here ? `${ctx.entry(here.symbol)?.fileStem}.html` : pageOf(cursor.file);
  return guide.preview.urlOf(session.outputs().includes(`site/${page}`) ? page : "index.html");
}
