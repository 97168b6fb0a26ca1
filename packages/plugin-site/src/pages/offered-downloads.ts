import type { SiteDownload } from "@fcc/core";
import { type Context, defineTask } from "@fcc/core";
import { languagePackages } from "@fcc/existing";
import { navigation, urlsIn } from "../authored/navigation.ts";
import { includeSources } from "../guide/folders.ts";
import { formatsOf, isExcluded } from "../guide/formats.ts";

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
export function isNamed(ctx: Context): (path: string) => boolean {
  const pattern = new RegExp(ctx.get(named));
  return (path) => pattern.test(path);
}

export function offeredArchives(ctx: Context): string[] {
  const ofResources = (format: string): string[] => [`definitions.${format}.zip`, `examples.${format}.zip`];
  const rare = [...(isExcluded(ctx, "ttl") ? [] : ofResources("ttl")), ...Object.keys(profileArchives)];
  return [...formatsOf(ctx).flatMap(ofResources), ...rare.filter(isNamed(ctx)), "full-ig.zip"];
}

export function downloadsOfPlugins(ctx: Context): SiteDownload[] {
  return ctx.config.plugins.flatMap(({ site }) => site?.downloads ?? []);
}

/** What other plugins write into the site. */
export function filesOfPlugins(ctx: Context): string[] {
  const files = ctx.config.plugins.flatMap((plugin) => plugin.site?.files ?? []);
  return files.includes("package.tgz") ? [...files, ...languagePackages(ctx.config).map(([, path]) => path)] : files;
}

/** What a site in several languages has only once, at its root. */
export function rootFiles(ctx: Context): string[] {
  return [...filesOfPlugins(ctx), ...downloadsOfPlugins(ctx).map(({ path }) => path), "full-ig.zip"];
}
