import { type Context, defineTask } from "@fcc/core";
import { downloadsOfPlugins, type Output, type SitePlan } from "../outputs.ts";
import { includeSources } from "../structure/folders.ts";
import { isExcluded } from "../structure/formats.ts";
import { navigation, urlsIn } from "../structure/navigation.ts";
import { sourcePage } from "../structure/tabs.ts";

/** Each holds one file, of this format, for each StructureDefinition. */
export const profileArchives: Record<string, string> = {
  "csvs.zip": "csv",
  "excels.zip": "xlsx",
  "schematrons.zip": "sch",
};

/** Finds the ending first and then looks back, which is many times quicker than trying each word. */
const downloadName = /\.(?:ttl(?:\.html|\.zip)?|csv|xlsx|sch|zip)\b(?<=((?:[\w.-]|\{\{[^{}]*\}\})+))/g;

const namesIn = (ctx: Context, text: string): string[] => [
  ...[...text.matchAll(downloadName)].map(([, name]) => name as string),
  ...downloadsOfPlugins(ctx).flatMap(({ path }) => (text.includes(path) ? [path] : [])),
];
const namedInFile = defineTask("site:downloads-in", (ctx, file) => namesIn(ctx, ctx.readText(file) ?? ""));

/** A pattern for the downloads that pages and the menu name. A Liquid variable in a name stands for anything. */
const named = defineTask("site:downloads-named", (ctx): string => {
  const files = [...ctx.get(includeSources).values()].filter((file) => /\.(md|xml|x?html|liquid)$/i.test(file));
  const inMenu = namesIn(ctx, urlsIn(ctx.get(navigation).menu).join(" "));
  const names = new Set([...inMenu, ...files.flatMap((file) => ctx.get(namedInFile, file))]);
  const patterns = [...names].map((name) =>
    name
      .split(/(?:\{\{[^{}]*\}\})+/)
      .map(RegExp.escape)
      .join(".*"),
  );
  return `^(?:${patterns.sort().join("|")})$`;
});

/** The IG Publisher's rarer downloads, and the plugins'. Few guides offer them, so only those that the guide names are made. */
export function linkedDownloads(ctx: Context): SitePlan {
  const pattern = new RegExp(ctx.get(named));
  const hasTurtle = !isExcluded(ctx, "ttl");
  const archives = [...(hasTurtle ? ["definitions.ttl.zip", "examples.ttl.zip"] : []), ...Object.keys(profileArchives)];
  const files = ["all-profiles", "observations-summary"].flatMap((name) =>
    [`${name}.csv`, `${name}.xlsx`].map((path): Output => [path, "sheet", path]),
  );
  for (const entry of ctx.entries()) {
    const formats = entry.resourceType === "StructureDefinition" ? Object.values(profileArchives) : [];
    for (const format of hasTurtle ? [...formats, "ttl"] : formats)
      files.push([`${entry.fileStem}.${format}`, "resource", `${format} ${entry.key}`]);
    if (hasTurtle) files.push([sourcePage(entry, "ttl"), "page", `tab ttl ${entry.key}`]);
  }
  return {
    files: files.filter(([path]) => pattern.test(path)),
    archives: archives.filter((path) => pattern.test(path)),
    downloads: downloadsOfPlugins(ctx)
      .filter((download) => pattern.test(download.path) && (download.available?.(ctx) ?? true))
      .map(({ path }) => path),
  };
}
