import type { Plugin } from "@fcc/core";
import { borrowedDefinition } from "@fcc/existing";
import { emitBinaries } from "./package/binaries.ts";
import { withGuideAdditions } from "./package/guide-additions.ts";
import { emitOidFile, withOid } from "./package/oids.ts";
import { repaired } from "./package/repairs.ts";
import { corrected } from "./package/snapshots.ts";
import { verdictOn } from "./verdict/differences.ts";
import { checkGuide, checkResource } from "./warnings/index.ts";

export { problems } from "./problems.ts";

/** Repairs, completes and judges a guide as the IG Publisher does. It goes after `igResource()`. */
export default function publisher(): Plugin {
  return {
    name: "publisher",
    fallback: true,
    buildStart: emitBinaries,
    transform: (resource, ctx, entry) =>
      [repaired, withOid, withGuideAdditions].reduce((current, step) => step(current, entry, ctx), resource),
    afterSnapshot: corrected,
    resolveCanonical(canonical, ctx) {
      const definition = ctx.target.release === "r5" ? undefined : borrowedDefinition(canonical);
      return definition && !ctx.packages.find(definition.url) ? definition : undefined;
    },
    beforeValidate: checkGuide,
    validate: checkResource,
    judge: verdictOn,
    recognize: (diagnostic, entries, ctx) =>
      (require("./verdict/entries.ts") as typeof import("./verdict/entries.ts")).entryFor(diagnostic, entries, ctx),
    generateBundle: emitOidFile,
  };
}
