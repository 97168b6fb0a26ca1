import type { Context, GuideEntry } from "@fcc/core";
import type { Setting } from "../language/liquid/render.ts";
import { type AuthoredText, rendered, sourceAround } from "./sources.ts";

/** A markdown or XHTML source as HTML. */
export function authoredText(ctx: Context, file: string, setting: Setting): AuthoredText {
  const source = JSON.stringify([file, setting]);
  const text = ctx.get(rendered, source);
  if (!text.statements?.length && !text.hasTable) return text;
  const { withStatements } = require("./statement-table.ts") as typeof import("./statement-table.ts");
  return { ...text, markup: withStatements(ctx, source, text.markup) };
}

export function introOrNotes(ctx: Context, entry: GuideEntry, part: "intro" | "notes"): AuthoredText | undefined {
  const source = sourceAround(ctx, entry, part);
  return source && authoredText(ctx, ...source);
}
