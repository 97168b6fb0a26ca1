import type { Plugin } from "@fcc/core";

export { problems } from "./problems.ts";

let loaded: typeof import("./hooks.ts") | undefined;

function hooks(): typeof import("./hooks.ts") {
  loaded ??= require("./hooks.ts") as typeof import("./hooks.ts");
  return loaded;
}

/** Compiles the CQL in the `path-binary` folders into the Libraries that name it. */
export default function cql(): Plugin {
  return {
    name: "cql",
    // It must see `ig-loader-` before the file is put in its place, and what it adds is then pinned like the rest.
    enforce: "pre",
    apply: ({ parameters }) => parameters["path-binary"] !== undefined,
    supportPackages: (config, boundary) => hooks().supportPackages(config, boundary),
    transform: (resource, ctx) => hooks().transform(resource, ctx),
    beforeValidate: (ctx) => ctx.get(hooks().unusedFiles),
    resolveCanonical: (canonical, ctx) => hooks().pointerDefinition(canonical, ctx),
  };
}

/** Shows a Library's CQL on its page, whether fcc compiled it or not. */
export function libraryPages(): Plugin {
  return {
    name: "library-pages",
    site: {
      views: {
        Library: (library, standard, ctx) =>
          (require("./view.ts") as typeof import("./view.ts")).libraryView(library, standard, ctx),
      },
    },
  };
}
