import type { Plugin } from "@fcc/core";

export { problems } from "./problems.ts";

let body: typeof import("./narrate.ts") | undefined;

/** Writes `text.div` for each resource whose author wrote none. */
export default function narrative(): Plugin {
  return {
    name: "narrative",
    fallback: true,
    narrative(resource, ctx, entry) {
      body ??= require("./narrate.ts") as typeof import("./narrate.ts");
      return body.narrate(resource, ctx, entry);
    },
  };
}
