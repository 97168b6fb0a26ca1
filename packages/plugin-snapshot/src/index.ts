import type { Plugin } from "@fcc/core";

export { problems } from "./problems.ts";

/** Gives each StructureDefinition the snapshot that follows from its differential and its base. */
export default function snapshot(): Plugin {
  return {
    name: "snapshot",
    snapshot: (definition, ctx) =>
      (require("./generate.ts") as typeof import("./generate.ts")).withSnapshot(definition, ctx),
  };
}
