import { Boundary, type Context, type Plugin } from "@fcc/core";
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
        writer().writeModuleTypes(ctx.config.root, ctx.boundary, ctx.get(writer().codeStamp));
        if (hasSources) writer().writeFhirTypes(ctx);
      } catch (error) {
        // A read-only folder, a full disk or a link.
        const { code, syscall, message } = error as NodeJS.ErrnoException;
        if (!code) throw error;
        ctx.report(problems["types-not-written"](syscall ? code : message));
      }
    },
  };
}

/** Writes the part of `.fcc/types` that needs no FHIR package, for a guide that has not been built yet. */
export function startEditorTypes(root: string): void {
  writer().writeModuleTypes(root, new Boundary(root));
}

/** A guide in FSH may want them for its config and plugins. */
function asksForTypes(ctx: Context): boolean {
  const bytes = ctx.boundary.refusal("tsconfig.json") ? undefined : ctx.readBytes("tsconfig.json");
  return bytes !== undefined && Buffer.from(bytes).includes(".fcc/types");
}
