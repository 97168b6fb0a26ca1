import type { Context } from "@fcc/core";
import { type DocumentSymbol, type SymbolInformation, SymbolKind } from "vscode-languageserver";
import { rangeOf } from "../ranges.ts";
import { definitionsIn, type Placed } from "./mentions.ts";
import type { Question } from "./question.ts";

const kinds: Record<string, SymbolKind> = {
  StructureDefinition: SymbolKind.Class,
  ValueSet: SymbolKind.Enum,
  CodeSystem: SymbolKind.Enum,
  Alias: SymbolKind.Constant,
  RuleSet: SymbolKind.Function,
  Invariant: SymbolKind.Boolean,
};

function labelOf(ctx: Context, { symbol }: Placed): { name: string; kind: SymbolKind } {
  const entry = ctx.entry(symbol);
  const [kind = "", name = symbol] = entry ? [entry.resourceType, entry.name ?? entry.id] : symbol.split(" ");
  return { name, kind: kinds[kind] ?? SymbolKind.Object };
}

export function documentSymbols(question: Question): DocumentSymbol[] {
  const lines = question.cursor.text.split("\n");
  return definitionsIn(question, question.cursor.file).map((mention) => {
    const { line, endColumn, defines } = mention;
    const endLine = defines?.lastLine ?? line;
    const range = rangeOf({
      line,
      column: 1,
      endLine,
      endColumn: Math.max((lines[endLine - 1]?.length ?? 0) + 1, endLine === line ? endColumn : 1),
    });
    return {
      ...labelOf(question.ctx, mention),
      detail: defines?.detail ?? defines?.kind,
      range,
      selectionRange: rangeOf(mention),
    };
  });
}

/** As editors expect, a query fits a name or id that has its letters in order. */
export function workspaceSymbols(question: Question, query: string): SymbolInformation[] {
  const letters = [...query.toLowerCase()].filter((letter) => letter.trim());
  const fits = (text: string): boolean => {
    let at = 0;
    for (const letter of text.toLowerCase()) if (letter === letters[at]) at++;
    return at === letters.length;
  };
  return question.session.sources
    .all()
    .flatMap((file) => definitionsIn(question, file))
    .map((mention) => ({ mention, ...labelOf(question.ctx, mention) }))
    .filter(({ name, mention }) => fits(name) || fits(question.ctx.entry(mention.symbol)?.id ?? name))
    .map(({ mention, ...label }) => ({
      ...label,
      containerName: mention.defines?.kind,
      location: question.location(mention),
    }));
}
