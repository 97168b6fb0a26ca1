import { posix } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { pageFolders } from "@fcc/existing";
import { templateFolder } from "./template.ts";
import { overlayTranslations } from "./translated-files.ts";

/** Name, as pages write it, to file. */
type Names = Map<string, string>;

/** The files below some folders, by their path inside the folder. The first folder that has a name keeps it. */
function namesIn(ctx: Context, folders: string[]): Names {
  const names: Names = new Map();
  for (const folder of new Set(folders.map((given) => posix.join(given.replaceAll("\\", "/"), ".")))) {
    for (const file of ctx.listFiles(folder)) names.getOrInsert(posix.relative(folder, file), file);
  }
  overlayTranslations(ctx, names, folders);
  return names;
}

function folderTask(name: string, list: (ctx: Context) => Names) {
  return defineTask(name, list, { transient: true, fingerprint: (names) => JSON.stringify([...names]) });
}

/** The files in a folder of the template that the guide's author keeps. Those of packages are used only when named. */
function inOwnTemplate(ctx: Context, folder: string): [name: string, file: string][] {
  const own = [...ctx.get(templateFolder, folder)].filter(([, { isOwn }]) => isOwn);
  return own.map(([name, { parts }]) => [name, parts[0] as string]);
}

/** Pages, intros and notes. */
export const pageSources = folderTask("site:page-sources", (ctx) => namesIn(ctx, pageFolders.read(ctx.config)));

/** All that `include` can name: a page can include another page. */
export const includeSources = folderTask("site:include-sources", (ctx) => {
  const includes = namesIn(ctx, ["input/includes"]);
  return new Map([...ctx.get(pageSources), ...inOwnTemplate(ctx, "includes"), ...includes]);
});

function partsOf(ctx: Context, own: Names, folder: string, name: string): string[] {
  const file = own.get(name);
  return file ? [file] : (ctx.get(templateFolder, folder).get(name)?.parts ?? []);
}

/** The files that make an include: the guide's, or else the template's with what is appended to it. */
export function includeParts(ctx: Context, name: string): string[] {
  return partsOf(ctx, ctx.get(includeSources), "includes", name);
}

/** Copied to the root of the site. */
export const images = folderTask("site:images", (ctx) => {
  const besidePages = [...ctx.get(pageSources)].filter(([name]) => !/\.(md|xml|x?html|liquid)$/i.test(name));
  return new Map([...besidePages, ...inOwnTemplate(ctx, "content"), ...namesIn(ctx, ["input/images"])]);
});

/** The files that make one of the site's pictures, styles or other assets. */
export function contentParts(ctx: Context, path: string): string[] {
  return partsOf(ctx, ctx.get(images), "content", path);
}

/** By their own names, with `.svg`. */
export const diagramSources = folderTask("site:diagrams", (ctx) =>
  renamed(ctx, ["input/images-source"], /\.(plantuml|puml)$/i, ".svg"),
);

/** By the name under `site.data`. */
export const dataFiles = folderTask("site:data-files", (ctx) => {
  const extension = /\.(json|ya?ml|[ct]sv)$/i;
  const ofTemplate = ["data", "translations"].flatMap((folder) => [...ctx.get(templateFolder, folder)]);
  return new Map([
    ...ofTemplate.flatMap(([name, { parts }]) =>
      extension.test(name) ? [[name.replace(extension, ""), parts[0] as string] as const] : [],
    ),
    ...renamed(ctx, ["input/data", ...(ctx.config.parameters["path-data"] ?? [])], extension, ""),
  ]);
});

function renamed(ctx: Context, folders: string[], extension: RegExp, replacement: string): Names {
  const matching = [...namesIn(ctx, folders)].filter(([name]) => extension.test(name));
  return new Map(matching.map(([name, file]) => [name.replace(extension, replacement), file]));
}

const sourcesByStem = folderTask("site:sources-by-stem", (ctx) => {
  const sources = [...ctx.get(includeSources)].filter(([name]) => /\.(md|xml|x?html)$/i.test(name));
  // Reversed, so that markdown wins over XML.
  return new Map(sources.reverse().map(([name, file]) => [name.replace(/\.\w+$/, ""), file]));
});

/** The source, in any page language, with this name before its extension. */
export const sourceWithStem = defineTask("site:source-with-stem", (ctx, stem) => ctx.get(sourcesByStem).get(stem));
