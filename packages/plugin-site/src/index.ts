import type { Plugin } from "@fcc/core";
import { emitSite } from "./outputs.ts";

export { problems } from "./problems.ts";

/** Writes the website to `site/`. */
export default function site(): Plugin {
  return {
    name: "site",
    // Diagrams must be made again once PlantUML is installed.
    cacheKey: { plantuml: Bun.which("plantuml", { PATH: process.env.PATH }) !== null },
    generateBundle: emitSite,
  };
}
