import type { Plugin } from "@fcc/core";
import { baseType } from "./base-type.ts";

export { problems } from "./problems.ts";

/** Gives each StructureDefinition the snapshot that follows from its differential and its base. */
export default function snapshot(): Plugin {
  return {
    name: "snapshot",
    fallback: true,
    resolveCanonical: (canonical, ctx) =>
      canonical.split("|")[0] === baseType.url && !ctx.packages.find(baseType.url) ? baseType : undefined,
    snapshot: (definition, ctx) =>
      (require("./generate.ts") as typeof import("./generate.ts")).withSnapshot(definition, ctx),
  };
}
