import { defineTask } from "@fcc/core";

/** The QA report reads every page, so it comes after the plan's other files. */
export const qa = defineTask("site:qa", (ctx, path) =>
  (require("./report.ts") as typeof import("./report.ts")).qaFile(ctx, path),
);
