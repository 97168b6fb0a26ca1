import type { Context } from "@fcc/core";
import { compare } from "./compare.ts";
import { compareWithGuide } from "./other-guide.ts";
import { problems } from "./problems.ts";
import { guidePage, releasePage } from "./report/html.ts";
import type { Wanted } from "./requests.ts";

export function renderComparison({ isRelease, other }: Wanted, ctx: Context): string {
  const { id, version } = other.config;
  if (!isRelease) return guidePage(`${id}#${version}`, compareWithGuide(other, ctx), ctx);
  const { comparison, warnings } = compare(other, ctx);
  // What is accepted against one release need be no change against another.
  for (const warning of warnings)
    if (warning.code === problems["dependency-missing"].code) ctx.report(warning, { file: ctx.config.file });
  return releasePage(comparison, ctx);
}
