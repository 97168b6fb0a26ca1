import { defineTask } from "@fcc/core";
import { filesOf, membersOf } from "./contents.ts";
import { manifestOf } from "./manifest.ts";

/** The package `<id>.<language>`, whose resources have their translations in place of their texts. */
export const languageFiles = defineTask(
  "npm:language-files",
  (ctx) => {
    const name = `${ctx.config.id}.${ctx.language}`;
    const members = membersOf(ctx).map(({ entry, resource }) => ({
      entry,
      resource: entry.url === ctx.config.guide.url ? { ...resource, packageId: name } : resource,
    }));
    return filesOf(ctx, { ...manifestOf(ctx), name, language: ctx.language }, members);
  },
  { transient: true },
);
