import type { Context } from "@fcc/core";
import { addedPages } from "../guide/added-pages.ts";
import { diagrams } from "../guide/diagrams.ts";
import { images } from "../guide/folders.ts";
import { dataListings, formatsOf, isExcluded } from "../guide/formats.ts";
import { flatten, pageTree } from "../guide/page-tree.ts";
import { languageFolder } from "../guide/template.ts";
import { isOwnGuide } from "../html/links.ts";
import {
  downloadsOfPlugins,
  filesOfPlugins,
  isNamed,
  offeredArchives,
  profileArchives,
} from "../pages/offered-downloads.ts";
import { problems } from "../problems.ts";
import { assetPaths, searchIndexPath } from "../theme/assets.ts";
import { sourcePage, tabsOf } from "../views/tabs.ts";
import type { Output, SitePlan } from "./index.ts";

const standardPages = ["index", "artifacts", "toc", "downloads", "profile-map"];
const reports = ["qa.html", "qa.min.html", "qa.txt", "qa.json"];

/** Lists the site. Of two files with one name, in any case, the first keeps it. */
export function planSite(ctx: Context): SitePlan {
  const files: Output[] = [];
  const isWanted = isNamed(ctx);
  const archives = offeredArchives(ctx);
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
  for (const {
    page: { path },
    isLegal,
  } of addedPages(ctx)) {
    if (!isLegal || !add(path, "page", `plugin ${path}`))
      ctx.report(problems["page-clash"](path), { file: ctx.config.file });
  }
  for (const name of standardPages) add(`${name}.html`, "page", `standard ${name}`);
  for (const entry of ctx.entries()) {
    for (const { name, path } of tabsOf(ctx, entry)) if (name) add(path, "page", `tab ${name} ${entry.key}`);
    for (const format of formatsOf(ctx)) add(`${entry.fileStem}.${format}`, "resource", `${format} ${entry.key}`);
  }
  for (const [path, file] of ctx.get(images)) add(path, "copy", file);
  for (const [path, file] of ctx.get(diagrams)) add(path, "diagram", file);
  for (const output of rareFiles(ctx)) if (isWanted(output[0])) add(...output);
  const downloads = downloadsOfPlugins(ctx)
    .filter((download) => isWanted(download.path) && !taken.has(download.path.toLowerCase()))
    .flatMap((download) => ((download.available?.(ctx) ?? true) ? download.path : []));

  const folder = ctx.get(languageFolder);
  for (const [path] of folder ? files.filter(([, kind]) => kind === "page") : [])
    add(folder + path, "root", folder + path);
  for (const path of [...dataListings(ctx), "llms.txt"]) add(path, "listing", path);

  files.push([searchIndexPath, "search", ""], ...reports.map((path): Output => [path, "qa", path]));
  return { files, archives, downloads };
}

function* rareFiles(ctx: Context): Generator<Output> {
  for (const name of ["all-profiles", "observations-summary"])
    for (const path of [`${name}.csv`, `${name}.xlsx`]) yield [path, "sheet", path];
  const hasTurtle = !isExcluded(ctx, "ttl");
  for (const entry of ctx.entries()) {
    const { fileStem, key } = entry;
    if (entry.resourceType === "StructureDefinition")
      for (const format of Object.values(profileArchives))
        yield [`${fileStem}.${format}`, "profile", `${format} ${key}`];
    if (!hasTurtle) continue;
    yield [`${fileStem}.ttl`, "resource", `ttl ${key}`];
    yield [sourcePage(entry, "ttl"), "page", `tab ttl ${key}`];
  }
}
