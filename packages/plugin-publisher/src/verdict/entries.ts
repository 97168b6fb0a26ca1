import type { Context, Diagnostic } from "@fcc/core";
import { Finding } from "./finding.ts";
import { wordings } from "./wording.ts";

/** A line of ignoreWarnings.txt. */
interface Entry {
  written: string;
  /** In plain form, without `%` and without the place. */
  text: string;
  openStart: boolean;
  openEnd: boolean;
  /** The place that a line copied whole from the Publisher's report names. */
  place?: string;
}

/** Leaves out what fcc cannot know of the Publisher's message, and what changes with each release. */
function plain(text: string): string {
  return text
    .toLowerCase()
    .replace(
      /\|[\w.+-]*\w|(?<=') version '[^']*'|(?<=^the extension \S+) v\d\S*|(?<=^the link '[^']*') for "[^"]*"/g,
      "",
    )
    .replace(/value set '[^']*' \((\S+?)\)/g, "value set $1")
    .trim();
}

function entryOf(written: string): Entry {
  const bare = written.replace(/^%|%$/g, "");
  // `WARNING: Type/id: path: message`. Older releases have one part less, and a page has its line and column.
  const [, place, message = bare] =
    /^(?:ERROR|WARNING|INFORMATION): ((?:\S.*?: )(?:(?:[A-Z]\w+(?:[.[/].*?)?|at Line \d+, column \d+): )*)(.*)$/.exec(
      bare,
    ) ?? [];
  return { written, text: plain(message), openStart: written.startsWith("%"), openEnd: written.endsWith("%"), place };
}

/** An entry may quote a part of the opening words, as `%` allows, or go on past them with details of its own. */
function quotes({ text, openStart, openEnd }: Entry, opening: string): boolean {
  if (text === "") return false;
  if (openEnd ? (openStart ? opening.includes(text) : opening.startsWith(text)) : openStart && opening.endsWith(text))
    return true;
  const at = text.indexOf(opening);
  if (at < 0) return false;
  // A URL or a code must not merely start as this one does.
  return !/[\w/]$/.test(opening) || !/^[.-]?[\w/]/.test(text.slice(at + opening.length));
}

function isAt(place: string | undefined, { resource }: Diagnostic, ctx: Context): boolean {
  const named = place && /^([A-Z]\w+\/[\w.-]+): /.exec(place)?.[1];
  if (named) return named === resource;
  const url = place && /^\w+\.where\(url = '([^']*)'\)/.exec(place)?.[1];
  return !url || url === ctx.entry(resource ?? "")?.url;
}

const parsed = new WeakMap<readonly string[], Entry[]>();

/** The entry that names this finding in the IG Publisher's words. */
export function entryFor(
  diagnostic: Diagnostic,
  lines: readonly string[],
  ctx: Context,
): { entry: string } | undefined {
  const wording = Object.hasOwn(wordings, diagnostic.code) && wordings[diagnostic.code]?.(new Finding(diagnostic, ctx));
  if (!wording) return undefined;
  const [ids, openings] = [(wording.ids ?? []).map(plain), wording.texts.map(plain)];
  const found = parsed
    .getOrInsertComputed(lines, () => lines.map(entryOf))
    .find(
      (entry) =>
        (ids.includes(entry.text) || openings.some((opening) => quotes(entry, opening))) &&
        isAt(entry.place, diagnostic, ctx),
    );
  return found && { entry: found.written };
}
