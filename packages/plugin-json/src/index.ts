import { type Context, type Declaration, defineTask, type Loader } from "@fcc/core";
import { isUnpackedBundle } from "@fcc/existing";
import { isObject, objectsIn, type Resource } from "@fcc/fhir";
import type { FormatName } from "./formats.ts";
import { declarationOf, described, withId } from "./identity.ts";
import { readSource, type Source } from "./read.ts";

export { problems } from "./problems.ts";

interface Part extends Source {
  handle: string;
}

/** A file gives one resource, unless the guide names it as a Bundle to unpack. */
function partsOf(source: Source | undefined, file: string, ctx: Context): Part[] {
  if (!source) return [];
  if (source.resource.resourceType !== "Bundle" || !isUnpackedBundle(file, ctx)) return [{ ...source, handle: file }];
  return objectsIn(source.resource.entry).flatMap(({ resource }, at) => {
    if (!isObject(resource) || typeof resource.resourceType !== "string") return [];
    const locate: Source["locate"] = (path) => source.locate(`Bundle.entry[${at}].resource${path.replace(/^\w*/, "")}`);
    return { resource: withId(resource as Resource, file, locate, ctx), locate, handle: `${file}#${at}` };
  });
}

function loaderFor(name: FormatName, extensions: string[]): Loader {
  // Transient, as it holds the means to find positions. Each file has its own, so one edit parses one file.
  const source = defineTask(`${name}:parse`, (ctx, file) => readSource(name, file, ctx), { transient: true });
  const declarations = defineTask(`${name}:declarations`, (ctx, file) =>
    partsOf(ctx.get(source, file), file, ctx).map(({ resource, handle }) => ({
      ...declarationOf(resource, file, ctx),
      handle,
    })),
  );
  const partFor = ({ file, handle }: Declaration, ctx: Context): Part | undefined =>
    partsOf(ctx.get(source, file), file, ctx).find((part) => part.handle === handle);
  return {
    name,
    extensions,
    declare: (ctx) => ctx.sourceFiles(name).flatMap((file) => ctx.get(declarations, file)),
    load(declaration, ctx) {
      const resource = partFor(declaration, ctx)?.resource;
      return resource && described(resource);
    },
    locate: (declaration, path, ctx) => ({ file: declaration.file, ...partFor(declaration, ctx)?.locate(path) }),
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
