import { LSPErrorCodes, type Range, ResponseError, type TextEdit, type WorkspaceEdit } from "vscode-languageserver";
import { rangeOf } from "../ranges.ts";
import { definitionOfSymbol, definitionsIn, mentionAt, mentionsOf, type Placed } from "./mentions.ts";
import type { Question } from "./question.ts";

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

const lineOf = ({ ctx }: Question, { file, line }: Placed): string =>
  ctx.readText(file)?.split("\n", line).at(-1) ?? "";
const textOf = (question: Question, mention: Placed): string =>
  lineOf(question, mention).slice(mention.column - 1, mention.endColumn - 1);

/** The mention at the cursor, and the definition whose name would change. */
function renameable(question: Question): [Placed, Placed] {
  const mention = mentionAt(question) ?? refuse("Only the name of an entity, an alias or a rule set can be renamed.");
  const definition =
    definitionOfSymbol(question, mention.symbol) ?? refuse("This is defined outside the guide's sources.");
  if (!definition.byName)
    refuse(`${mention.symbol} has no name of its own in ${definition.file}. Give it one there first.`);
  return [mention, definition];
}

export function renameRange(question: Question): { range: Range; placeholder: string } {
  const [mention, definition] = renameable(question);
  return { range: rangeOf(mention), placeholder: textOf(question, definition) };
}

export function rename(question: Question, name: string): WorkspaceEdit {
  const { ctx, guide } = question;
  const [{ symbol }, definition] = renameable(question);
  const [old, entry] = [textOf(question, definition), ctx.entry(symbol)];
  const isAlias = definition.defines?.kind === "Alias";
  if (!(isAlias ? /^\$?[\w.-]+$/ : /^[A-Za-z0-9][\w.-]*$/).test(name))
    refuse(`"${name}" cannot be a name. Use letters, digits, "_", "-" and ".".`);
  const taken = question.session.sources
    .all()
    .filter((file) => ctx.readText(file)?.includes(name))
    .flatMap((file) => definitionsIn(question, file))
    .find((other) => other.symbol !== symbol && other.byName && textOf(question, other) === name);
  if (taken) refuse(`${name} is already defined, at ${taken.file}:${taken.line}.`);

  // Where the source gives no id, the id follows the name, and with it the URL, `Type/id` and the page.
  const id = definition.defines?.idFor?.(name);
  const hasOwnUrl = entry?.url && ctx.locate(symbol, `${entry.resourceType}.url`)?.line !== definition.line;
  const changes: Record<string, TextEdit[]> = {};
  for (const mention of mentionsOf(question, symbol)) {
    const written = mention.implied ? "" : textOf(question, mention);
    const isId = entry && id && written.endsWith(entry.id) && !(hasOwnUrl && written === entry.url);
    const [newText, length] =
      mention.byName && written === old ? [name, old.length] : isId ? [id, entry.id.length] : [];
    if (!newText || !length) continue;
    const uri = guide.uriOf(mention.file);
    changes[uri] = [
      ...(changes[uri] ?? []),
      { range: rangeOf({ ...mention, column: mention.endColumn - length }), newText },
    ];
  }
  return { changes };
}
