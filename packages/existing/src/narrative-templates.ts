import { posix } from "node:path";
import { defineTask } from "@fcc/core";
import { parameterValues } from "./parameters.ts";

/**
 * The file of a narrative template, by its lower-case name: a resource type for `<Type>.liquid`, or the whole name of
 * an `.html` that templates include. A later folder wins (IGPublisherLiquidTemplateServices).
 */
export const narrativeTemplates = defineTask("existing:narrative-template", (ctx, name): string | undefined => {
  const given = ["path-liquid", "path-liquid-ig"].flatMap((code) => parameterValues(ctx.config, code));
  const files = ["input/liquid", ...given].flatMap((folder) =>
    ctx.listFiles(posix.join(folder.replaceAll("\\", "/"), ".")),
  );
  return files.findLast(
    (file) =>
      /\.(liquid|html)$/.test(file) &&
      posix
        .basename(file)
        .toLowerCase()
        .replace(/\..*(?<=\.liquid)$/, "") === name,
  );
});
