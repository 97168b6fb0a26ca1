import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Context, Plugin } from "@fcc/core";
import { loader } from "../loader.ts";
import { problems } from "../problems.ts";

const writer = () => require("./write.ts") as typeof import("./write.ts");

/**
 * Keeps `.fcc/types` current, so that an editor and `tsc` know fcc's modules and the guide's FHIR definitions.
 * A guide's `tsconfig.json` extends `./.fcc/types/tsconfig.json`.
 */
export function editorTypes(): Plugin {
  return {
    name: "editor-types",
    buildEnd(ctx) {
      const hasSources = ctx.sourceFiles(loader.name).length > 0;
      if (!hasSources && !asksForTypes(ctx)) return;
      try {
        writer().writeModuleTypes(ctx.config.root, ctx.get(writer().codeStamp));
        if (hasSources) writer().writeFhirTypes(ctx);
      } catch (error) {
        // A read-only folder or a full disk.
        const { code } = error as NodeJS.ErrnoException;
        if (!code) throw error;
        ctx.report(problems["types-not-written"](code));
      }
    },
  };
}

/** Writes the part of `.fcc/types` that needs no FHIR package, for a guide that has not been built yet. */
export function startEditorTypes(root: string): void {
  writer().writeModuleTypes(root);
}

/** A guide in FSH may want them for its config and plugins. */
function asksForTypes({ config }: Context): boolean {
  const path = join(config.root, "tsconfig.json");
  return existsSync(path) && readFileSync(path, "utf8").includes(".fcc/types");
}
