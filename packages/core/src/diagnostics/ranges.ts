import { closest } from "@fcc/fhir";
import type { Diagnostic, Fix } from "../contract/diagnostic.ts";

/** A longer line is a whole minified file. */
const longest = 2000;
/** A report about an object stands at its start, and the mistyped value may be this many lines further down. */
const linesSearched = 12;

/**
 * The column after what starts at `column`: a rule, a property with its value, or a tag. It is the rest of the line,
 * up to a comment, or to a comma or bracket that belongs to something around it.
 */
export function endOfItem(line: string, column: number): number {
  const text = line.slice(column - 1, column - 1 + longest);
  let [depth, end] = [0, text.length];
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\]|\\.)*"|\s\/\/|[()[\]{},>]/g)) {
    if ("([{".includes(token)) depth++;
    const endsTag = token === ">" && text[0] === "<";
    const isOuter = ")]}".includes(token) ? --depth < 0 : token === "," && depth === 0;
    if (!endsTag && !isOuter && !token.endsWith("//")) continue;
    end = endsTag ? index + 1 : index;
    break;
  }
  const first = String.fromCodePoint(text.codePointAt(0) ?? 32).length;
  return column + Math.max(first, text.slice(0, end).replace(/[\s:([{]+$/, "").length);
}

/** The edit that a message's `Did you mean "x"?` asks for: of the words that it quotes, the nearest one like `x`. */
export function suggestedFix(
  { message, file, line, column = 1, path = "" }: Diagnostic,
  lines: string[],
): Fix | undefined {
  const [hint, meant] = /\bdid you mean "([^"]+)"\?/i.exec(message) ?? [];
  if (!hint || !meant || !file || !line) return undefined;
  const said = `${message.slice(0, message.indexOf(hint))} ${path}`;
  const whole = said.split(/[\s"'`]+/).map((word) => word.replace(/[.,:;]$/, ""));
  const words = new Set([...whole, ...whole.flatMap((word) => [...word.split(/[#/]/), ...word.split(/[#/.:]/)])]);
  words.delete(meant);
  for (let word = closest(meant, words); word; words.delete(word), word = closest(meant, words)) {
    const pattern = new RegExp(`(?<![\\w-])${RegExp.escape(word)}(?![\\w-])`, "g");
    for (let at = line; at < line + linesSearched && at <= lines.length; at++) {
      pattern.lastIndex = at === line ? column - 1 : 0;
      const index = pattern.exec(lines[at - 1] as string)?.index;
      if (index === undefined) continue;
      const edit = { file, line: at, column: index + 1, endLine: at, endColumn: index + 1 + word.length, text: meant };
      return { title: `Change "${word}" to "${meant}"`, edits: [edit] };
    }
  }
  return undefined;
}

/** A diagnostic with the end and the fix that its author left out. */
export function withRange(diagnostic: Diagnostic, linesOf: (file: string) => string[]): Diagnostic {
  const { file, line, column, endColumn, fixes, message } = diagnostic;
  const lacksEnd = column !== undefined && endColumn === undefined;
  if (!file || !line || !(lacksEnd || (!fixes && /id you mean "/.test(message)))) return diagnostic;
  const lines = linesOf(file);
  const text = lines[line - 1];
  if (text === undefined) return diagnostic;
  const fix = fixes ? undefined : suggestedFix(diagnostic, lines);
  return {
    ...diagnostic,
    ...(lacksEnd && { endLine: line, endColumn: endOfItem(text, column) }),
    ...(fix && { fixes: [fix] }),
  };
}
