import type { Context } from "@fcc/core";
import { generatedInclude } from "../fragments/index.ts";
import { cutBelow, parseMarkup, serialize } from "../html/dom.ts";
import { withoutMarks } from "../html/embedded.ts";
import { finishPage } from "../language/finish.ts";
import { kramdown, maxDepth } from "../language/kramdown/index.ts";
import { liquidWith, type Setting } from "../language/liquid/render.ts";
import { reportFaults } from "../language/raw-markup.ts";
import type { AuthoredText } from "./index.ts";

export const renderLiquid = liquidWith(generatedInclude);

/** As in the IG Publisher, Liquid runs first, so an include is part of the markdown around it. */
export function renderAuthored(ctx: Context, file: string, setting: Setting): AuthoredText {
  const { text, files } = renderLiquid(ctx, file, setting);
  const isMarkdown = /\.md$/i.test(file);
  const { markup, faults } = isMarkdown ? kramdown(text) : { markup: text, faults: [] };
  const document = parseMarkup(withoutMarks(markup));
  const deep = cutBelow(document, 2 * maxDepth);
  reportFaults(
    ctx,
    files,
    deep && !faults.some(({ kind }) => kind === "too-deep")
      ? [{ kind: "too-deep", text: `<${deep.name}`, context: `<${deep.name}>`.repeat(8) }, ...faults]
      : faults,
  );
  finishPage(document, { level: setting.level ?? 2, numbered: !isMarkdown && !setting.include });
  return { markup: serialize(document.children).trim(), files };
}
