import { defineTask } from "@fcc/core";
import { brandingOf } from "../branding/index.ts";
import { renderers } from "../plan/index.ts";
import type { Scan } from "./scan.ts";

function scan(page: string): Scan {
  const found = (require("./scan.ts") as typeof import("./scan.ts")).scan(page);
  // Copied, since a part of a string keeps the whole of it in memory.
  return JSON.parse(JSON.stringify(found));
}

/** The links of the sidebar, header and footer. They are checked once, not for each page. */
export const sharedLinks = defineTask("site:shared-links", (ctx) => {
  const { navigation, urlsIn } = require("../authored/navigation.ts") as typeof import("../authored/navigation.ts");
  const { menu, groups, more } = ctx.get(navigation);
  const { logos = [], headerLinks = [], footer = [] } = brandingOf(ctx) ?? {};
  return [
    ...urlsIn([...menu, ...groups, ...more]),
    ...[...logos, ...headerLinks, ...footer].flatMap(({ href }) => href ?? []),
  ];
});

export const pageScan = defineTask("site:scan", (ctx, route): Scan => {
  const [found, shared] = [scan(ctx.get(renderers.page, route)), new Set(ctx.get(sharedLinks))];
  return { ...found, links: found.links.filter((link) => !shared.has(link)) };
});

export const copyScan = defineTask("site:scan-copy", (ctx, file) =>
  scan(Buffer.from(ctx.get(renderers.copy, file)).toString()),
);
