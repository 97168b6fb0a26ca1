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

/** SUSHI reads on where a look-up found nothing, and then logs JavaScript's own complaint. */
const engineError =
  /is not (an object|a function|iterable)\b.*(\(evaluating|\(In) '|^Cannot (read propert|destructure)/;

export function report(ctx: Context, messages: readonly Message[]): void {
  for (const message of messages) {
    const { severity, spot } = message;
    const tripped = engineError.test(message.text);
    const text = tripped ? "SUSHI cannot apply this. Check that each name and URL in it is defined." : message.text;
    if (ctx.get(isIgnored, `sushi-ignore${severity === "error" ? "Errors" : "Warnings"}.txt`)(text)) continue;
    const { code, formerCode = code, unresolved } = message.code ? { code: message.code } : classify(text);
    const place = placeOf(ctx, spot);
    const former = formerCode !== code && { formerCode: problems[formerCode].code };
    ctx.report(
      { ...problems[code](text), severity, ...former },
      { ...place, unresolved: tripped ? `what ${place.file}:${place.line} names` : unresolved },
    );
  }
}
