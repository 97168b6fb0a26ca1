import type { Context, Diagnostic } from "@fcc/core";
import { accept } from "./accept.ts";
import type { Comparison } from "./change.ts";
import { problems } from "./problems.ts";
import { compareReleases } from "./releases.ts";

export type { Change, Comparison, Effect, FailingExample } from "./change.ts";
export { markdownOf } from "./report/markdown.ts";
export { adviceOf, remarksOn, sectionsOf, tallyOf } from "./report/summary.ts";

/** Compares a guide with an earlier release, such as one from `ctx.openPackage`, and marks what its config accepts. */
export function compare(earlier: Context, guide: Context): { comparison: Comparison; warnings: Diagnostic[] } {
  const comparison = compareReleases(earlier, guide);
  const release = `${earlier.config.id}#${earlier.config.version}`;
  const missing = earlier.packages.missing
    .filter(({ role }) => role !== "automatic")
    .map(({ name, version }) => problems["dependency-missing"]({ release, id: `${name}#${version}` }));
  return { comparison, warnings: [...missing, ...accept(comparison.changes, guide)] };
}
