import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { includeSources } from "../../guide/folders.ts";

export const mermaidPath = "fcc-mermaid.js";

const mention = /(?:[`~]{3}[ \t]*|language-|\.|class\s*=\s*["']?[\w -]*)mermaid\b|\{%\s*class-diagram/;
const mentionsMermaid = defineTask("site:mentions-mermaid", (ctx, file) => mention.test(ctx.readText(file) ?? ""));

/** The site is planned before any page is rendered, so this goes by the sources. */
export function needsMermaid(ctx: Context): boolean {
  return [...ctx.get(includeSources).values()].some(
    (file) => /\.(md|xml|x?html|liquid|txt)$/i.test(file) && ctx.get(mentionsMermaid, file),
  );
}

/** Mermaid's own bundle for browsers, and what starts it. */
export function mermaidScript(): string {
  const files = [require.resolve("@mermaid-js/tiny"), join(import.meta.dir, "start-mermaid.js")];
  return `/*! Mermaid, by Knut Sveidqvist and contributors. MIT licence. */\n${files.map((file) => readFileSync(file, "utf8")).join("\n")}`;
}
