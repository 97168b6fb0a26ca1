import type { Loader } from "@fcc/core";

// Required on first use, so that a guide without TypeScript, or one that is cached, loads none of it.
const modules = () => require("./modules/graph.ts") as typeof import("./modules/graph.ts");
const declarations = () => require("./resources/declaration.ts") as typeof import("./resources/declaration.ts");
const resources = () => require("./make.ts") as typeof import("./make.ts");

export const loader: Loader = {
  name: "ts",
  extensions: [".ts", ".mts"],
  declare: (ctx) =>
    modules()
      .definingModules(ctx.sourceFiles(loader.name), ctx)
      .flatMap((file) => ctx.get(declarations().declarationsIn, file)),
  load: ({ handle }, ctx) => resources().load(handle, ctx),
  locate: ({ handle }, path, ctx) => resources().locate(handle, path, ctx),
  mentions: (file, ctx) => (require("./mentions.ts") as typeof import("./mentions.ts")).mentionsIn(file, ctx),
  check(ctx) {
    // A definition that leads back to itself keeps its reports only when it is asked for directly.
    for (const entry of ctx.entries("StructureDefinition")) if (entry.loader === loader.name) ctx.source(entry.key);
  },
};
