import type { Plugin } from "@fcc/core";

export { problems } from "./problems.ts";

export interface TerminologyOptions {
  /** The most codes in one expansion. It does not limit which codes can be checked. Default: 250,000. */
  expansionLimit?: number;
}

let loaded: typeof import("./hooks.ts") | undefined;

/** Loaded by the first question, so that a build that is all cached does without it. */
function hooks(): typeof import("./hooks.ts") {
  loaded ??= require("./hooks.ts") as typeof import("./hooks.ts");
  return loaded;
}

/** Expands value sets and checks codes: locally, and with the config's `terminology.server` for the rest. */
export default function terminology({ expansionLimit = 250_000 }: TerminologyOptions = {}): Plugin {
  if (!Number.isInteger(expansionLimit) || expansionLimit < 1) {
    throw new Error(`terminology(): expansionLimit must be a whole number above 0, not ${expansionLimit}.`);
  }
  return {
    name: "terminology",
    fallback: true,
    cacheKey: { expansionLimit },
    expandValueSet: (valueSet, ctx) => hooks().expandValueSet(valueSet, ctx, expansionLimit),
    validateCode: (question, ctx) => hooks().validateCode(question, ctx),
    async afterValidate(ctx) {
      if (ctx.config.terminology.server && !ctx.config.offline) await hooks().askServer(ctx);
    },
  };
}
