import { type Context, type GuideEntry, label } from "@fcc/core";
import { formatsOf } from "../guide/formats.ts";
import { pageOf } from "../html/links.ts";
import { subpages } from "./index.ts";
import type { Subpage } from "./view.ts";

/** One page of a resource. The main page's name is empty. */
export interface Tab {
  name: string;
  title: string;
  path: string;
}

export function subpagesOf({ resourceType }: GuideEntry): Subpage[] {
  return (Object.hasOwn(subpages, resourceType) ? subpages[resourceType] : []) as Subpage[];
}

export function sourcePage({ fileStem, resourceType }: GuideEntry, format: string): string {
  return `${fileStem}${resourceType === "StructureDefinition" ? ".profile" : ""}.${format}.html`;
}

export function tabsOf(ctx: Context, entry: GuideEntry): Tab[] {
  return [
    { name: "", title: label("Content"), path: pageOf(ctx, entry) },
    ...subpagesOf(entry)
      .filter((page) => page.applies?.(entry, ctx) ?? true)
      .map(({ name, title }) => ({ name, title: label(title), path: `${entry.fileStem}-${name}.html` })),
    ...formatsOf(ctx).map((name) => ({ name, title: name.toUpperCase(), path: sourcePage(entry, name) })),
  ];
}
