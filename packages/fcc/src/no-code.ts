import type { Loader } from "@fcc/core";
import { problems } from "./problems.ts";

/** Stands in for a loader whose sources are programs. */
export function withoutRunning({ name, extensions }: Loader): Loader {
  return {
    name,
    extensions,
    declare(ctx) {
      for (const file of ctx.sourceFiles(name)) ctx.report(problems["code-skipped"]("This file"), { file });
      return [];
    },
    load: () => undefined,
  };
}
