import { type Context, defineTask, type FileContent, type SiteDownload, type Task } from "@fcc/core";

// Each task loads its code only when it runs, so a cached build loads none.

/** One file of the site: its path, the kind of task that makes it, and that task's argument. */
export type Output = [path: string, kind: keyof typeof makers, argument: string];

/** Quicker to make again than to keep on disk. */
const transient = { transient: true };

const makers = {
  page: defineTask("site:page", (ctx, route) =>
    (require("./pages/index.ts") as typeof import("./pages/index.ts")).renderPage(ctx, route),
  ),
  resource: defineTask(
    "site:resource-file",
    (ctx, name) =>
      (require("./downloads/formats.ts") as typeof import("./downloads/formats.ts")).resourceFile(ctx, name),
    transient,
  ),
  sheet: defineTask("site:sheet", (ctx, path) =>
    (require("./downloads/sheets.ts") as typeof import("./downloads/sheets.ts")).guideSheet(ctx, path),
  ),
  copy: defineTask("site:copy", (ctx, file): FileContent => ctx.readBytes(file) ?? "", transient),
  asset: defineTask("site:asset", (ctx, path) =>
    (require("./theme/assets.ts") as typeof import("./theme/assets.ts")).asset(ctx, path),
  ),
  diagram: defineTask("site:diagram-file", (ctx, file) =>
    (require("./authored/plantuml.ts") as typeof import("./authored/plantuml.ts")).diagramFile(ctx, file),
  ),
  search: defineTask("site:search", (ctx) =>
    (require("./search/documents.ts") as typeof import("./search/documents.ts")).searchScript(ctx),
  ),
  qa: defineTask("site:qa", (ctx, path) =>
    (require("./pages/qa.ts") as typeof import("./pages/qa.ts")).qaFile(ctx, path),
  ),
};

export interface SitePlan {
  /** Those that need the whole guide come last. */
  files: Output[];
  archives: string[];
  /** The plugins' downloads that are made. */
  downloads: string[];
}

export const plan = defineTask(
  "site:plan",
  (ctx): SitePlan => (require("./plan.ts") as typeof import("./plan.ts")).planSite(ctx),
);

const archives = (): typeof import("./downloads/archives.ts") => require("./downloads/archives.ts");
const archive = defineTask("site:archive", (ctx, path) => archives().membersOf(ctx, path), transient);

export function contentOf(ctx: Context, [, kind, argument]: Output): FileContent {
  return ctx.get(makers[kind] as Task<FileContent>, argument);
}

export function downloadsOfPlugins(ctx: Context): SiteDownload[] {
  return ctx.config.plugins.flatMap(({ site }) => site?.downloads ?? []);
}

export function emitSite(ctx: Context): void {
  const site = ctx.get(plan);
  for (const [path, kind, argument] of site.files)
    ctx.emitFile({ path: `site/${path}`, task: makers[kind] as Task<FileContent>, argument });
  for (const path of site.archives)
    ctx.emitFile({
      path: `site/${path}`,
      task: archive,
      argument: path,
      encode: (members) => (require("./downloads/zip.ts") as typeof import("./downloads/zip.ts")).zip(members),
    });
  for (const { path, task, encode } of downloadsOfPlugins(ctx))
    if (site.downloads.includes(path)) ctx.emitFile({ path: `site/${path}`, task, encode });
}

/** An argument of two parts, such as `resource Patient/amy` or `json Patient/amy`. */
export function splitRoute(route: string): [kind: string, rest: string] {
  const space = route.indexOf(" ");
  return [route.slice(0, space), route.slice(space + 1)];
}
