import { type Context, defineTask, type GuideEntry } from "@fcc/core";
import { sourceWithStem } from "../guide/folders.ts";
import type { Setting } from "../language/liquid/render.ts";
import type { Statement } from "../language/statements.ts";

export type Source = [file: string, setting: Setting];

export interface AuthoredText {
  markup: string;
  /** The source, and all that it includes. */
  files: string[];
  statements?: Statement[];
  /** Whether it has the table of all conformance statements. */
  hasTable?: boolean;
}

/** For a `Source` as JSON. It reads no other page. */
export const rendered = defineTask("site:authored", (ctx, argument): AuthoredText => {
  const [file, setting] = JSON.parse(argument) as Source;
  return (require("./render.ts") as typeof import("./render.ts")).renderAuthored(ctx, file, setting);
});

export function sourceAround(ctx: Context, entry: GuideEntry, part: "intro" | "notes"): Source | undefined {
  const { fileStem, resourceType: type, id } = entry;
  const file = ctx.get(sourceWithStem, `${fileStem}-${part}`);
  return file
    ? [file, { page: `${fileStem}.html`, include: { type, id }, level: part === "notes" ? 3 : 2 }]
    : undefined;
}
