import type { Fix } from "@fcc/core";
import { closest } from "@fcc/fhir";
import type { CodeAction, CodeActionParams, Diagnostic as Shown, TextEdit } from "vscode-languageserver";
import { rangeOf } from "../ranges.ts";
import { candidatesFor } from "./completion.ts";
import type { Question } from "./question.ts";

/** An entity whose parent is unknown is reported at its heading, a few lines above the name. */
const linesSearched = 5;

/** For a message that suggests nothing: the first word that it quotes which is like one that could stand there. */
function respelling(question: Question, first: number, message: string): Fix[] {
  const { ctx, cursor } = question;
  const quoted = new Set(message.match(/[\w$-]+/g));
  for (const [below, text] of cursor.text
    .split("\n", first - 1 + linesSearched)
    .slice(first - 1)
    .entries()) {
    const line = first + below;
    for (const { 0: part, index } of text.matchAll(/[\w$-]+/g)) {
      const word = quoted.has(part) ? question.word({ line, column: index + 2 }) : undefined;
      // A code that the binding lacks may well be meant, and the validator has suggestions of its own for codes.
      if (!word || word.code?.system || (below > 0 && (word.element || !word.resource))) continue;
      const written = text.slice(word.column - 1, word.endColumn - 1);
      const texts = candidatesFor(ctx, word).candidates.map((candidate) => candidate.text.replace(/ ".*"$/, ""));
      const isKnown = texts.includes(written) || (word.resource && !word.element && ctx.find(written));
      const meant = isKnown ? undefined : closest(written, texts);
      if (!meant) continue;
      const edit = {
        file: cursor.file,
        line,
        column: word.column,
        endLine: line,
        endColumn: word.endColumn,
        text: meant,
      };
      return [{ title: `Change "${written}" to "${meant}"`, edits: [edit] }];
    }
  }
  return [];
}

export function fixesFor(question: Question, { range, context }: CodeActionParams): CodeAction[] {
  const { session, guide, cursor } = question;
  if (context.only && !context.only.includes("quickfix")) return [];
  // The file's own are fresh. Those of the whole guide may be of an older text, so the editor must still show them.
  const isShown = (
    shown: Shown,
    { code, message, line = 1 }: { code: string; message: string; line?: number },
  ): boolean => shown.code === code && shown.message === message && shown.range.start.line === line - 1;
  const late = guide.live.diagnostics.filter(
    (one) => one.file === cursor.file && context.diagnostics.some((shown) => isShown(shown, one)),
  );
  const actions = new Map<string, CodeAction>();
  const all = [...session.sources.diagnosticsIn(cursor.file), ...late];
  const fixedLines = new Set(all.filter(({ fixes }) => fixes).map(({ line }) => line));
  for (const diagnostic of all) {
    const { line = 0, severity, message } = diagnostic;
    if (line - 1 < range.start.line || line - 1 > range.end.line) continue;
    for (const { title, edits } of diagnostic.fixes ??
      (severity === "error" && !fixedLines.has(line) ? respelling(question, line, message) : [])) {
      const changes: Record<string, TextEdit[]> = {};
      for (const [uri, own] of Map.groupBy(edits, ({ file }) => guide.uriOf(file)))
        changes[uri] = own.map((edit) => ({ range: rangeOf(edit), newText: edit.text }));
      const diagnostics = context.diagnostics.filter((shown) => isShown(shown, diagnostic));
      actions.getOrInsert(JSON.stringify(edits), {
        title,
        kind: "quickfix",
        isPreferred: true,
        diagnostics,
        edit: { changes },
      });
    }
  }
  return [...actions.values()];
}
