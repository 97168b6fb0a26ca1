import { posix } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import type { Resource } from "@fcc/fhir";
import { artifactTypes, withRequirements } from "./artifact.ts";
import { compiled } from "./compile.ts";
import { cqlFiles, librariesByFile } from "./files.ts";
import { withLogic } from "./library.ts";
import { problems } from "./problems.ts";

export { pointerDefinition } from "./artifact.ts";
export { supportPackages } from "./support-package.ts";

export function transform(resource: Resource, ctx: Context): Resource | undefined {
  if (resource.resourceType === "Library") return withLogic(resource, ctx);
  return artifactTypes.includes(resource.resourceType) ? withRequirements(resource, ctx) : undefined;
}

/** The files that no Library brings in are checked all the same. */
export const unusedFiles = defineTask("cql:unused", (ctx) => {
  for (const file of ctx.get(cqlFiles)) {
    if (file in ctx.get(librariesByFile)) continue;
    ctx.report(problems["unused-file"](posix.basename(file)), { file, line: 1 });
    ctx.get(compiled, file);
  }
});
