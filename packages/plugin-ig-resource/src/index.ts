import type { Plugin } from "@fcc/core";
import { withAttachments } from "./attachments.ts";
import { completedGuide, guideHeader, guideKey } from "./guide.ts";
import { checkIdentities } from "./identities.ts";
import { pinned } from "./pinning.ts";
import { stamped } from "./stamping.ts";

export { problems } from "./problems.ts";

/** Writes the ImplementationGuide, and does to the other resources what the guide's parameters say. */
export default function igResource(): Plugin {
  return {
    name: "ig-resource",
    buildStart(ctx) {
      const authored = ctx.entries("ImplementationGuide").some(({ key }) => key === guideKey(ctx));
      if (!authored) ctx.emitResource(guideHeader(ctx));
    },
    transform(resource, ctx, entry) {
      if (entry.key === guideKey(ctx)) return completedGuide(resource, ctx);
      return withAttachments(pinned(stamped(resource, entry, ctx), entry, ctx), ctx);
    },
    beforeValidate: (ctx) => ctx.get(checkIdentities),
  };
}
