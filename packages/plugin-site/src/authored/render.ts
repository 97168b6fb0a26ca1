import type { Context } from "@fcc/core";
import { generatedInclude } from "../fragments/index.ts";
import { parseMarkup, serialize } from "../html/dom.ts";
import { finishPage } from "../language/finish.ts";
import { kramdown } from "../language/kramdown/index.ts";
import { liquidWith, type Setting } from "../language/liquid/render.ts";
import type { AuthoredText } from "./index.ts";

export const renderLiquid = liquidWith(generatedInclude);

/** As in the IG Publisher, Liquid runs first, so an include is part of the markdown around it. */
export function renderAuthored(ctx: Context, file: string, setting: Setting): AuthoredText {
  const { text, files } = renderLiquid(ctx, file, setting);
  const isMarkdown = /\.md$/i.test(file);
  const document = isMarkdown ? kramdown(text) : parseMarkup(text);
  finishPage(document, { level: setting.level ?? 2, numbered: !isMarkdown && !setting.include });
  return { markup: serialize(document.children).trim(), files };
}
