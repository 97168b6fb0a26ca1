import type { Context, Place } from "@fcc/core";
import { problems } from "./problems.ts";

/** Makes one part of a page. If that throws, the fault is reported and the rest of the site is still made. */
export function attempt<Value>(ctx: Context, what: string, make: () => Value, place?: Place): Value | undefined {
  try {
    return make();
  } catch (error) {
    const cause = error instanceof Error ? String(process.env.FCC_DEBUG ? error.stack : error.message) : String(error);
    ctx.report(problems["render-failed"]({ what, cause }), place);
    return undefined;
  }
}
