import type { Plugin } from "@fcc/core";
import { emit, type Output } from "./emit.ts";

export { problems } from "./problems.ts";

export interface CodegenOptions {
  /** The folder under the target's `out`. Default: `codegen/types`, `codegen/schema` or `codegen/openapi`. */
  dir?: string;
}

/** Adds the command `fcc codegen`, and nothing to a build. */
export default function codegen(): Plugin {
  return {
    name: "codegen",
    commands: [
      {
        name: "codegen",
        description: "Write TypeScript types, JSON Schema and OpenAPI",
        run(ctx) {
          for (const output of ["types", "schema", "openapi"] as const) emit(output, `codegen/${output}`, ctx);
        },
      },
    ],
  };
}

function inEveryBuild(output: Output, { dir = `codegen/${output}` }: CodegenOptions = {}): Plugin {
  return { name: `codegen-${output}`, cacheKey: { dir }, generateBundle: (ctx) => emit(output, dir, ctx) };
}

/** Writes a TypeScript type for each profile, extension and logical model, in every build. */
export function types(options?: CodegenOptions): Plugin {
  return inEveryBuild("types", options);
}

/** Writes a JSON Schema for each profile, extension and logical model, in every build. */
export function jsonSchema(options?: CodegenOptions): Plugin {
  return inEveryBuild("schema", options);
}

/** Writes an OpenAPI document for each CapabilityStatement, in every build. */
export function openApi(options?: CodegenOptions): Plugin {
  return inEveryBuild("openapi", options);
}
