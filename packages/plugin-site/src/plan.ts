import type { Context } from "@fcc/core";
import { archivesOf } from "./downloads/archives.ts";
import { linkedDownloads } from "./downloads/linked.ts";
import { isOwnGuide } from "./html/links.ts";
import type { Output, SitePlan } from "./outputs.ts";
import { problems } from "./problems.ts";
import { diagrams, images } from "./structure/folders.ts";
import { formatsOf } from "./structure/formats.ts";
import { flatten, isPageName, pageTree } from "./structure/page-tree.ts";
import { tabsOf } from "./structure/tabs.ts";
import { assetPaths, searchIndexPath } from "./theme/assets.ts";

const standardPages = ["index", "artifacts", "toc", "downloads", "profile-map"];
const reports = ["qa.html", "qa.min.html", "qa.txt", "qa.json"];

/** Lists the site. Of two files with one name, in any case, the first keeps it. */
export function planSite(ctx: Context): SitePlan {
  const files: Output[] = [];
  const linked = linkedDownloads(ctx);
  const archives = archivesOf(ctx, linked.archives);
  const taken = new Set([...reports, searchIndexPath, ...archives, ...filesOfPlugins(ctx)]);
  const add = (...output: Output): boolean => {
    const name = output[0].toLowerCase();
    if (taken.has(name)) return false;
    taken.add(name);
    files.push(output);
    return true;
  };

  for (const path of assetPaths(ctx)) add(path, "asset", path);
  for (const entry of ctx.entries())
    if (!isOwnGuide(ctx, entry)) add(`${entry.fileStem}.html`, "page", `resource ${entry.key}`);
  for (const { path, file } of flatten(ctx.get(pageTree))) {
    if (file && !add(path, "page", `authored ${path}`)) ctx.report(problems["page-clash"](path), { file });
  }
  for (const { path } of ctx.config.plugins.flatMap((plugin) => plugin.site?.pages ?? [])) {
    if (!isPageName(path) || !add(path, "page", `plugin ${path}`))
      ctx.report(problems["page-clash"](path), { file: ctx.config.file });
  }
  for (const name of standardPages) add(`${name}.html`, "page", `standard ${name}`);
  for (const entry of ctx.entries()) {
    for (const { name, path } of tabsOf(ctx, entry)) if (name) add(path, "page", `tab ${name} ${entry.key}`);
    for (const format of formatsOf(ctx)) add(`${entry.fileStem}.${format}`, "resource", `${format} ${entry.key}`);
  }
  for (const [path, file] of ctx.get(images)) add(path, "copy", file);
  for (const [path, file] of ctx.get(diagrams)) add(path, "diagram", file);
  for (const output of linked.files) add(...output);
  const downloads = linked.downloads.filter((path) => !taken.has(path.toLowerCase()));

  files.push([searchIndexPath, "search", ""], ...reports.map((path): Output => [path, "qa", path]));
  return { files, archives, downloads };
}

/** What other plugins write into the site. */
export function filesOfPlugins(ctx: Context): string[] {
  return ctx.config.plugins.flatMap((plugin) => plugin.site?.files ?? []);
}
