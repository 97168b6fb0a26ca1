import type { Context, GuideEntry, Place } from "@fcc/core";
import { authoredText, introOrNotes } from "../authored/index.ts";
import { pageTree, trailTo } from "../guide/page-tree.ts";
import type { Output } from "../plan/index.ts";
import { splitRoute } from "../route.ts";

/** Where a URL on a page was written: at its line if a source has it as text, else the page's source or resource. */
export function originOf(ctx: Context, output: Output, url: string): Place {
  const { files, resource } = sourcesOf(ctx, output);
  for (const file of files) {
    const text = ctx.readText(file) ?? "";
    const at = indexOfUrl(text, url);
    if (at >= 0) return { file, line: text.slice(0, at).split("\n").length };
  }
  return resource ? { resource } : { file: files[0] };
}

function indexOfUrl(text: string, url: string): number {
  const spellings = [url, url.replaceAll("%20", " ")].map(RegExp.escape).join("|");
  return text.search(new RegExp(`(?<![\\w./-])(?:${spellings})(?![\\w-])`));
}

function sourcesOf(ctx: Context, [path, kind, argument]: Output): { files: string[]; resource?: string } {
  if (kind === "copy") return { files: argument ? [argument] : [] };
  const [pageKind, rest] = splitRoute(argument);
  if (pageKind === "tab") return { files: [], resource: splitRoute(rest)[1] };
  if (pageKind === "resource") {
    const entry = ctx.entry(rest) as GuideEntry;
    const parts = [introOrNotes(ctx, entry, "intro"), introOrNotes(ctx, entry, "notes")];
    return {
      files: [...parts.flatMap((part) => part?.files ?? []), ...(entry.file ? [entry.file] : [])],
      resource: rest,
    };
  }
  const file = pageKind === "authored" ? trailTo(ctx.get(pageTree), path).at(-1)?.file : undefined;
  return { files: file ? authoredText(ctx, file, { page: path }).files : [] };
}
