import { type Context, CycleError } from "@fcc/core";
import type { Spot } from "../authoring/origins.ts";
import { problems } from "../problems.ts";

/** Starts the name of a source in stack traces. */
export const stackPrefix = "fcc-source:";

/** Ends code that needs what is broken elsewhere, and has been reported there. */
export class AlreadyReported extends Error {}

export class ImportError extends Error {}

/** Reports what an author's code threw, while it ran in the task for `argument`. */
export function reportThrown(error: unknown, argument: string, fallback: Partial<Spot>, ctx: Context): void {
  if (error instanceof AlreadyReported) return;
  // Only the task at which a cycle was entered keeps its reports.
  if (error instanceof CycleError && error.chain[0] !== argument) throw error;
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  const frames = [...stack.matchAll(new RegExp(`${stackPrefix}(.+):(\\d+):\\d+\\)?$`, "gm"))];
  const cyclic = error instanceof CycleError;
  const [, file, line] = (cyclic ? frames.findLast(([, name]) => name === argument) : frames[0]) ?? [];
  const place = file ? { file, line: Number(line) } : { file: fallback.file, line: fallback.line };
  if (cyclic) ctx.report(problems["import-cycle"](error.chain), place);
  else if (error instanceof ImportError) ctx.report(problems["bad-import"](error.message), place);
  else ctx.report(problems.threw(describe(error)), place);
}

/** The engine quotes the code that failed, which here is not as the author wrote it. */
function describe(error: unknown): string {
  if (!(error instanceof Error)) return `The code threw ${Bun.inspect(error)}.`;
  return `${error.name}: ${error.message.replace(/ \((evaluating|In|near) '.*/s, "")}`;
}
