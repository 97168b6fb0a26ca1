import type { SourceLocation, SourceRange } from "@fcc/core";
import type { Position, Range } from "vscode-languageserver";

// fcc and the protocol both count UTF-16 code units, fcc from 1 and the protocol from 0.

export type Place = Pick<SourceRange, "line" | "column">;

export const placeOf = ({ line, character }: Position): Place => ({ line: line + 1, column: character + 1 });

/** A place without a column is its whole line, whose text is `lineText`. One without a line is the file's first. */
export function rangeOf(place: Omit<SourceLocation, "file">, lineText = ""): Range {
  const { line = 1, column = lineText.search(/\S|$/) + 1, endLine = line } = place;
  const { endColumn = Math.max(column, lineText.trimEnd().length + 1) } = place;
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

/** A cursor just after a word is still at that word. */
export function touches({ line, column, endColumn }: SourceRange, place: Place): boolean {
  return line === place.line && column <= place.column && place.column <= endColumn;
}

/** As fcc reads a file. */
export const normalised = (text: string): string => text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n");

/** The lines that differ between two texts: how many are equal before them, and where they end in each. */
export function changedLines(before: string, after: string): { equal: number; endBefore: number; endAfter: number } {
  const [old, now] = [before.split("\n"), after.split("\n")];
  let [equal, endBefore, endAfter] = [0, old.length, now.length];
  while (equal < endBefore && equal < endAfter && old[equal] === now[equal]) equal++;
  while (endBefore > equal && endAfter > equal && old[endBefore - 1] === now[endAfter - 1])
    [endBefore, endAfter] = [endBefore - 1, endAfter - 1];
  return { equal, endBefore, endAfter };
}
