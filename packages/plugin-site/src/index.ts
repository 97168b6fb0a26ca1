import type { Plugin } from "@fcc/core";
import { emitDownloads } from "./downloads/index.ts";
import { emitFiles, plan, renderers } from "./plan/index.ts";
import { qa } from "./qa/index.ts";
import { pageScan } from "./qa/scans.ts";

export { problems } from "./problems.ts";

/** Writes the website and its downloads to `site/`. */
export default function site(): Plugin {
  return {
    name: "site",
    // Diagrams must be made again once PlantUML is installed.
    cacheKey: { plantuml: Bun.which("plantuml", { PATH: process.env.PATH }) !== null },
    configKeys: { theme: { shape: "object" } },
    site: { allPages: (ctx) => ctx.get(plan).files.flatMap(([path, kind]) => (kind === "page" ? path : [])) },
    generateBundle(ctx) {
      emitFiles(ctx, { ...renderers, qa }, pageScan);
      emitDownloads(ctx);
    },
  };
}
