import type { Context } from "@fcc/core";
import { factoryText } from "@fcc/existing";
import { generatedInclude } from "../fragments/index.ts";
import { cutBelow, parseMarkup, serialize } from "../html/dom.ts";
import { withoutMarks } from "../html/embedded.ts";
import { html } from "../html/template.ts";
import { mermaidPath } from "../language/diagrams/mermaid.ts";
import { finishPage } from "../language/finish.ts";
import { kramdown, maxDepth } from "../language/kramdown/index.ts";
import { liquidWith, type Setting } from "../language/liquid/render.ts";
import { type PageFault, reportFaults } from "../language/raw-markup.ts";
import { takeStatements } from "../language/statements.ts";
import type { AuthoredText } from "./sources.ts";

export const renderLiquid = liquidWith(generatedInclude);

/** As in the IG Publisher, Liquid runs first, so an include is part of the markdown around it. */
export function renderAuthored(ctx: Context, file: string, setting: Setting): AuthoredText {
  const { text, files } = renderLiquid(ctx, file, setting, factoryText(ctx, file, setting.page));
  const isMarkdown = /\.md$/i.test(file);
  const { markup, faults }: { markup: string; faults: PageFault[] } = isMarkdown
    ? kramdown(text)
    : { markup: text, faults: [] };
  const document = parseMarkup(withoutMarks(markup));
  // A list is two elements deep.
  const deep = cutBelow(document, 2 * maxDepth + 8);
  if (deep) faults.push({ kind: "too-deep", text: `<${deep.name}`, context: `<${deep.name}>`.repeat(8) });
  const hasStatements = /(§|&sect;)(?![\s\d]|<\/)|fhir-conformance/.test(markup);
  const marked =
    hasStatements && takeStatements(document, (open) => faults.push({ kind: "unclosed-statement", text: open }));
  const diagrams = finishPage(document, { level: setting.level ?? 2, numbered: !isMarkdown && !setting.include });
  for (const source of diagrams) {
    const kind = /^\s*(mindmap|architecture-beta)\b/m.exec(source)?.[1];
    if (kind) faults.push({ kind: "undrawn", text: kind });
  }
  reportFaults(ctx, files, faults);
  const script = diagrams.length ? html`<script src="${mermaidPath}" defer></script>` : "";
  return { markup: serialize(document.children).trim() + script, files, ...marked };
}
