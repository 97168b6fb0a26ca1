import { posix } from "node:path";
import { defineTask, type Plugin } from "@fcc/core";
import { artifactTypes, pointerDefinition, withRequirements } from "./artifact.ts";
import { compiled } from "./compile.ts";
import { binaryFolders, cqlFiles, librariesByFile } from "./files.ts";
import { withLogic } from "./library.ts";
import { problems } from "./problems.ts";
import { supportPackages } from "./support-package.ts";

export { problems };

/** The files that no Library brings in are checked all the same. */
const unusedFiles = defineTask("cql:unused", (ctx) => {
  for (const file of ctx.get(cqlFiles)) {
    if (file in ctx.get(librariesByFile)) continue;
    ctx.report(problems["unused-file"](posix.basename(file)), { file, line: 1 });
    ctx.get(compiled, file);
  }
});

/** Compiles the CQL in the `path-binary` folders into the Libraries that name it. */
export default function cql(): Plugin {
  return {
    name: "cql",
    // It must see `ig-loader-` before the file is put in its place, and what it adds is then pinned like the rest.
    enforce: "pre",
    apply: (config) => binaryFolders(config).length > 0,
    supportPackages,
    transform(resource, ctx) {
      if (resource.resourceType === "Library") return withLogic(resource, ctx);
      return artifactTypes.includes(resource.resourceType) ? withRequirements(resource, ctx) : undefined;
    },
    beforeValidate: (ctx) => ctx.get(unusedFiles),
    resolveCanonical: pointerDefinition,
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
