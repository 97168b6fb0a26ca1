import { readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import type { Diagnostic, Severity, SourceLocation } from "@fcc/core";
import { decodeText } from "@fcc/fhir";
import picocolors from "picocolors";

export function colorsFor(stream: NodeJS.WriteStream): ReturnType<typeof picocolors.createColors> {
  return picocolors.createColors(Boolean(stream.isTTY) && !process.env.NO_COLOR && process.env.TERM !== "dumb");
}

export const colors = colorsFor(process.stderr);

const paint = { error: colors.red, warning: colors.yellow, info: colors.blue };
const shownByDefault: Record<Severity, number> = { error: 50, warning: 15, info: 0 };
const frameWidth = 120;

export function say(line: string): void {
  process.stderr.write(`${line}\n`);
}

/** Users' text must not steer a terminal, nor start a CI runner's command on a line of its own. */
export function printable(text: string): string {
  return text
    .replace(/\s*\n\s*/g, " ")
    .replace(/\p{Cc}/gu, " ")
    .replaceAll("##[", "## [");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
}

export function tally(diagnostics: readonly Diagnostic[]): string {
  const { error = [], warning = [], info = [] } = Object.groupBy(diagnostics, ({ severity }) => severity);
  const errors = (error.length ? colors.red : colors.green)(counted(error.length, "error"));
  const warnings = (warning.length ? colors.yellow : String)(counted(warning.length, "warning"));
  return `${errors}, ${warnings}${info.length ? `, ${counted(info.length, "note")}` : ""}`;
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === "error");
}

/** Prints errors last, where they are seen. Without `verbose`, only the first of each severity. */
export function printDiagnostics(diagnostics: readonly Diagnostic[], root: string, verbose = false): void {
  const bySeverity = Object.groupBy(diagnostics, ({ severity }) => severity);
  for (const severity of ["info", "warning", "error"] as const) {
    const all = bySeverity[severity] ?? [];
    const shown = verbose ? all : all.slice(0, shownByDefault[severity]);
    for (const diagnostic of shown) say(`${describe(diagnostic, root)}\n`);
    if (shown.length > 0 && shown.length < all.length) {
      say(colors.dim(`... and ${counted(all.length - shown.length, `more ${severity}`)}. --verbose shows all.\n`));
    }
  }
}

function describe(diagnostic: Diagnostic, root: string): string {
  const { severity, code, message, resource, path, related = [] } = diagnostic;
  const about = printable([resource, path].filter(Boolean).join(" "));
  const where = [placeText(diagnostic, root), about && colors.dim(about)].filter(Boolean).join("  ");
  return [
    `${colors.bold(paint[severity](severity))} ${colors.dim(printable(code))} ${printable(message)}`,
    where && `  --> ${where}`,
    ...(severity === "info"
      ? []
      : codeFrame(diagnostic, root).map((line) => (/^ +\| +\^+$/.test(line) ? paint[severity](line) : line))),
    ...related.map((place) => `  see ${placeText(place, root)}`),
  ]
    .filter(Boolean)
    .join("\n");
}

/** Relative to the working directory, so that a terminal can open it. */
export function shownPath(root: string, file = "."): string {
  const path = resolve(root, file);
  const near = relative(process.cwd(), path) || ".";
  return near.length < path.length ? near : path;
}

function placeText({ file, line, column }: Partial<SourceLocation>, root: string): string {
  if (!file) return "";
  return colors.cyan(printable([shownPath(root, file), line, line && column].filter(Boolean).join(":")));
}

/** The line of a place with its neighbours, and marks under the part that it means. */
export function codeFrame(
  { file, line, column, endLine = line, endColumn }: Partial<SourceLocation>,
  root: string,
  unsaved?: ReadonlyMap<string, string>,
): string[] {
  const lines = file && line ? (unsaved?.get(file)?.split("\n") ?? linesOf(resolve(root, file))) : [];
  if (!line || line > lines.length) return [];
  const start = Math.max(0, (column ?? 1) - frameWidth + 20);
  const width = String(line + 1).length + 4;
  return [line - 1, line, line + 1].flatMap((number) => {
    const text = lines[number - 1];
    if (text === undefined || (number !== line && text.trim() === "")) return [];
    const shown = `${String(number).padStart(width)} | ${printable(text.slice(start, start + frameWidth))}`;
    if (number !== line || !column) return [shown];
    // A terminal gives a character none, one or two cells.
    const cells = (from: number, to: number): number => Bun.stringWidth(printable(text.slice(from, to)));
    const end = Math.min(endLine === line ? (endColumn ?? column) - 1 : text.length, start + frameWidth);
    const indent = cells(start, column - 1) + Math.max(0, column - 1 - text.length);
    return [shown, `${" ".repeat(width)} | ${" ".repeat(indent)}${"^".repeat(Math.max(1, cells(column - 1, end)))}`];
  });
}

export function linesOf(path: string): string[] {
  try {
    const decoded = decodeText(readFileSync(path));
    return "text" in decoded ? decoded.text.split("\n") : [];
  } catch {
    return [];
  }
}
