import { type Context, defineTask, type Place, type SourceLocation } from "@fcc/core";
import { classify } from "./codes.ts";
import { problems } from "./problems.ts";
import { type Handle, lineOf, partsOf } from "./sources.ts";

/** A place inside a block, whose first line is 1. */
export interface Spot {
  handle: Handle;
  line: number;
  column?: number;
  /** The rule that inserted it. */
  insertedAt?: Spot;
}

export interface Message {
  severity: "error" | "warning";
  text: string;
  spot: Spot;
  code?: keyof typeof problems;
}

export function placeOf(ctx: Context, spot: Spot): SourceLocation & Pick<Place, "related"> {
  const { handle, line, column, insertedAt } = spot;
  const place = { file: partsOf(handle).file, line: ctx.get(lineOf, handle) + line - 1, column };
  return insertedAt ? { ...place, related: [placeOf(ctx, insertedAt)] } : place;
}

/** SUSHI's own lists of messages to leave out: each line is a whole message or a `/pattern/`. */
const isIgnored = defineTask(
  "fsh:ignored",
  (ctx, file): ((text: string) => boolean) => {
    const lines = (ctx.readText(file) ?? ctx.readText(`input/${file}`) ?? "").split("\n").map((line) => line.trim());
    const patterns = lines.flatMap((line) => {
      try {
        return /^\/.+\/$/.test(line) ? [new RegExp(line.slice(1, -1))] : [];
      } catch {
        return [];
      }
    });
    return (text) => lines.includes(text) || patterns.some((pattern) => pattern.test(text));
  },
  { transient: true },
);

export function report(ctx: Context, messages: readonly Message[]): void {
  for (const message of messages) {
    const { severity, text, spot } = message;
    if (ctx.get(isIgnored, `sushi-ignore${severity === "error" ? "Errors" : "Warnings"}.txt`)(text)) continue;
    const { code, formerCode = code, unresolved } = message.code ? { code: message.code } : classify(text);
    const former = formerCode !== code && { formerCode: problems[formerCode].code };
    ctx.report({ ...problems[code](text), severity, ...former }, { ...placeOf(ctx, spot), unresolved });
  }
}
