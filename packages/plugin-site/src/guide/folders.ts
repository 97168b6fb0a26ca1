import { posix } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { pageFolders } from "@fcc/existing";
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

/** A folder of the template that `ig.ini` names, if the guide holds that template itself. */
function inLocalTemplate(ctx: Context, folder: string): string[] {
  const template = /^\s*template\s*=\s*#(\S+)/m.exec(ctx.readText("ig.ini") ?? "")?.[1];
  return template ? [`${template}/${folder}`] : [];
}

/** Pages, intros and notes. */
export const pageSources = folderTask("site:page-sources", (ctx) => namesIn(ctx, pageFolders.read(ctx.config)));

/** All that `include` can name: a page can include another page. */
export const includeSources = folderTask("site:include-sources", (ctx) => {
  const includes = namesIn(ctx, ["input/includes", ...inLocalTemplate(ctx, "includes")]);
  return new Map([...ctx.get(pageSources), ...includes]);
});

/** Copied to the root of the site. */
export const images = folderTask("site:images", (ctx) => {
  const besidePages = [...ctx.get(pageSources)].filter(([name]) => !/\.(md|xml|x?html|liquid)$/i.test(name));
  return new Map([...besidePages, ...namesIn(ctx, ["input/images", ...inLocalTemplate(ctx, "content")])]);
});

/** By their own names, with `.svg`. */
export const diagramSources = folderTask("site:diagrams", (ctx) =>
  renamed(ctx, ["input/images-source"], /\.(plantuml|puml)$/i, ".svg"),
);

/** By the name under `site.data`. */
export const dataFiles = folderTask("site:data-files", (ctx) =>
  renamed(ctx, ["input/data", ...(ctx.config.parameters["path-data"] ?? [])], /\.(json|ya?ml|[ct]sv)$/i, ""),
);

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
