import { defineTask, type Loader } from "@fcc/core";
import type { FormatName } from "./formats.ts";
import { declarationOf, described } from "./identity.ts";
import { readSource } from "./read.ts";

export { problems } from "./problems.ts";

function loaderFor(name: FormatName, extensions: string[]): Loader {
  // Transient, as it holds the means to find positions. Each file has its own, so one edit parses one file.
  const source = defineTask(`${name}:parse`, (ctx, file) => readSource(name, file, ctx), { transient: true });
  const declaration = defineTask(`${name}:declaration`, (ctx, file) => {
    const resource = ctx.get(source, file)?.resource;
    return resource && declarationOf(resource, file, ctx);
  });
  return {
    name,
    extensions,
    declare: (ctx) => ctx.sourceFiles(name).flatMap((file) => ctx.get(declaration, file) ?? []),
    load({ file }, ctx) {
      const resource = ctx.get(source, file)?.resource;
      return resource && described(resource);
    },
    locate: ({ file }, path, ctx) => ({ file, ...ctx.get(source, file)?.locate(path) }),
    wordAt: (cursor, ctx) =>
      (require("./editor/word.ts") as typeof import("./editor/word.ts")).wordAt(name, cursor, ctx),
  };
}

const loaders = {
  json: loaderFor("json", [".json", ".jsonc"]),
  yaml: loaderFor("yaml", [".yaml", ".yml"]),
  xml: loaderFor("xml", [".xml"]),
};

/** Loads resources from JSON, which may have comments, trailing commas and `$if`. */
export default function json(): Loader {
  return loaders.json;
}

/** Loads resources from YAML, typed by FHIR's definitions. */
export function yaml(): Loader {
  return loaders.yaml;
}

/** Loads resources from FHIR's XML format. */
export function xml(): Loader {
  return loaders.xml;
}
