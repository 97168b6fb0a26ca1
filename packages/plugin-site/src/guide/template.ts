import { posix } from "node:path";
import { type Context, defineTask } from "@fcc/core";
import { isObject, type TemplateLayer } from "@fcc/fhir";

/** A file of the template: one layer's, followed by what later layers append to it. */
export interface TemplateFile {
  parts: string[];
  /** Whether it is one whole file that the guide's author keeps. */
  isOwn: boolean;
}

function layersOf(ctx: Context): TemplateLayer[] {
  if (ctx.packages.template) return ctx.packages.template.layers;
  // A guide with a config of fcc's may still have its `ig.ini`, and use includes and images from there.
  const name = /^\s*template\s*=\s*#(\S+)/m.exec(ctx.readText("ig.ini") ?? "")?.[1];
  return name ? [{ name, folders: [posix.join(name.replaceAll("\\", "/"), ".")], isOwn: true }] : [];
}

/** The files below one of the template's folders, by their path inside it (NpmPackage.unPackWithAppend). */
export const templateFolder = defineTask(
  "site:template-folder",
  (ctx, name): Map<string, TemplateFile> => {
    const files = new Map<string, TemplateFile>();
    for (const { folders, isOwn } of layersOf(ctx)) {
      const found = folders.flatMap((folder) => {
        const dir = posix.join(folder, name);
        return ctx.listFiles(dir).map((file) => [file.slice(dir.length + 1), file] as const);
      });
      const appends = ([path]: readonly [string, string]): number => Number(/(^|\/)_append\./.test(path));
      for (const entry of found.sort((a, b) => appends(a) - appends(b))) {
        const path = entry[0].replace(/(^|\/)_append\./, "$1");
        const earlier = (appends(entry) && files.get(path)?.parts) || [];
        files.set(path, { parts: [...earlier, entry[1]], isOwn: isOwn && earlier.length === 0 });
      }
    }
    return files;
  },
  { transient: true, fingerprint: (files) => JSON.stringify([...files]) },
);

/** A key of the template's `config.json`, as the last layer that has it sets it. */
export function templateSetting(ctx: Context, key: string): unknown {
  const files = layersOf(ctx).flatMap(({ folders }) => folders.map((folder) => posix.join(folder, "config.json")));
  const configs = files.map((file): unknown => {
    try {
      return JSON.parse(ctx.readText(file) ?? "{}");
    } catch {
      // It drives the Publisher's scripts, so a fault in it loses nothing here.
      return undefined;
    }
  });
  return configs.filter(isObject).findLast((config) => key in config)?.[key];
}

/** Where the IG Publisher puts the pages of a guide in one language, if not at the root: such as `en/`. */
export const languageFolder = defineTask("site:language-folder", (ctx): string => {
  const { template } = ctx.packages;
  if (!template || ctx.config.languages.length > 1) return "";
  const byLanguage =
    templateSetting(ctx, "multilanguage-format") ?? template.missing?.name.split("#")[0] === "fhir2.base.template";
  return byLanguage === true ? `${ctx.config.language}/` : "";
});
