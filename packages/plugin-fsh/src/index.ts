import type { ConfigShape, Loader } from "@fcc/core";
import { check } from "./check.ts";
import { declarationsIn } from "./declare.ts";
import { spotOf } from "./locate.ts";
import { placeOf, report } from "./messages.ts";
import { output } from "./output.ts";
import { filesOf } from "./sources.ts";

export { problems } from "./problems.ts";

const options: ConfigShape = {
  keys: {
    instanceOptions: {
      keys: {
        setMetaProfile: ["always", "never", "inline-only", "standalone-only"],
        setId: ["always", "standalone-only"],
        manualSliceOrdering: "boolean",
      },
    },
    applyExtensionMetadataToRoot: "boolean",
    FSHOnly: "boolean",
  },
};

/** Loads FHIR Shorthand, with the results that SUSHI gives. Its options are the config's `fsh`. */
export default function fsh(): Loader {
  return {
    name: "fsh",
    extensions: [".fsh"],
    configKeys: { fsh: { shape: options, default: {} } },
    declare: (ctx) => filesOf(ctx).flatMap((file) => ctx.get(declarationsIn, file)),
    load({ handle }, ctx) {
      const { loaded, messages } = ctx.get(output, handle);
      report(ctx, messages);
      return loaded;
    },
    locate: (declaration, path, ctx) => placeOf(ctx, spotOf(declaration, path, ctx)),
    check,
    mentions: (file, ctx) =>
      (require("./editor/mentions.ts") as typeof import("./editor/mentions.ts")).mentionsIn(file, ctx),
    wordAt: (cursor, ctx) => (require("./editor/word.ts") as typeof import("./editor/word.ts")).wordAt(cursor, ctx),
  };
}
