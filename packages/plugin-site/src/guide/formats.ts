import type { Context } from "@fcc/core";
import { parameter } from "@fcc/existing";

export type Format = "json" | "xml";

/** By the parameters `excludexml`, `excludejson`, `excludettl` and `excludemap`. */
export function isExcluded(ctx: Context, what: string): boolean {
  return /^(true|y|yes)$/i.test(ctx.config.parameters[`exclude${what}`]?.[0] ?? "");
}

export function formatsOf(ctx: Context): Format[] {
  return (["json", "xml"] as const).filter((format) => !isExcluded(ctx, format));
}

/** The lists that the site offers to programs. */
export function dataListings({ config }: Context): string[] {
  return parameter(config, "no-expansions-files") === "true"
    ? ["canonicals.json"]
    : ["canonicals.json", "expansions.json"];
}
