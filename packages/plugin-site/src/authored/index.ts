import { type Context, defineTask, type GuideEntry } from "@fcc/core";
import { sourceWithStem } from "../guide/folders.ts";
import type { Setting } from "../language/liquid/render.ts";

export interface AuthoredText {
  markup: string;
  /** The source, and all that it includes. */
  files: string[];
}

const rendered = defineTask("site:authored", (ctx, argument): AuthoredText => {
  const [file, setting] = JSON.parse(argument) as [string, Setting];
  return (require("./render.ts") as typeof import("./render.ts")).renderAuthored(ctx, file, setting);
});

/** A markdown or XHTML source as HTML. */
export function authoredText(ctx: Context, file: string, setting: Setting): AuthoredText {
  return ctx.get(rendered, JSON.stringify([file, setting]));
}

export function introOrNotes(ctx: Context, entry: GuideEntry, part: "intro" | "notes"): AuthoredText | undefined {
  const { fileStem, resourceType: type, id } = entry;
  const file = ctx.get(sourceWithStem, `${fileStem}-${part}`);
  const setting = { page: `${fileStem}.html`, include: { type, id }, level: part === "notes" ? 3 : 2 };
  return file ? authoredText(ctx, file, setting) : undefined;
}
