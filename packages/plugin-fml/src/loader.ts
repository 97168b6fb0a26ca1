import { posix } from "node:path";
import { type Declaration, defineTask, type Loader } from "@fcc/core";
import { present, type Resource } from "@fcc/fhir";
import { problems } from "./problems.ts";
import type { ParsedMap } from "./syntax/parse-map.ts";

/** Source maps of scripts, and image maps, also end in `.map`. */
const otherMap = /^\s*([{<]|\)\]\}')/;

// Transient, as it holds the means to find positions.
const parsed = defineTask(
  "fml:parse",
  (ctx, file): ParsedMap | undefined => {
    const text = ctx.readText(file);
    if (text === undefined || (/\.map$/i.test(file) && otherMap.test(text))) return undefined;
    const { parseMap } = require("./syntax/parse-map.ts") as typeof import("./syntax/parse-map.ts");
    const { map, fault, remarks, locate } = parseMap(text, ctx.target.release);
    if (fault) ctx.report(problems.syntax(fault.message), { file, line: fault.line, column: fault.column });
    for (const { message, ...place } of remarks) ctx.report(problems.ignored(message), { file, ...place });
    // A map must have a name, so validation reports one without.
    const id = posix.parse(file).name.replace(/[^A-Za-z0-9.-]+/g, "-");
    return { map: map && { resourceType: map.resourceType, id, ...(map as object) }, remarks, locate };
  },
  { transient: true },
);

const declaration = defineTask("fml:declaration", (ctx, file): Declaration | undefined => {
  const { id, url, name } = ctx.get(parsed, file)?.map ?? ({} as Partial<Resource>);
  return id ? (present({ handle: file, file, resourceType: "StructureMap", id, url, name }) as Declaration) : undefined;
});

export const loader: Loader = {
  name: "fml",
  extensions: [".fml", ".map"],
  declare: (ctx) => ctx.sourceFiles("fml").flatMap((file) => ctx.get(declaration, file) ?? []),
  load({ file }, ctx) {
    const resource = ctx.get(parsed, file)?.map;
    return resource && { resource };
  },
  locate: ({ file }, path, ctx) => ({ file, ...ctx.get(parsed, file)?.locate(path) }),
};
