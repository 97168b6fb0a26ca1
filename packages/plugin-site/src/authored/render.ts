import type { Context } from "@fcc/core";
import { parseMarkup, serialize } from "./dom.ts";
import { finishPage } from "./finish.ts";
import type { AuthoredText, Setting } from "./index.ts";
import { kramdown } from "./kramdown/index.ts";
import { renderLiquid } from "./liquid/render.ts";

/** As in the IG Publisher, Liquid runs first, so an include is part of the markdown around it. */
export function renderAuthored(ctx: Context, file: string, setting: Setting): AuthoredText {
  const { text, files } = renderLiquid(ctx, file, setting);
  const isMarkdown = /\.md$/i.test(file);
  const document = isMarkdown ? kramdown(text) : parseMarkup(text);
  finishPage(document, { level: setting.level ?? 2, numbered: !isMarkdown && !setting.include });
  return { markup: serialize(document.children).trim(), files };
}
