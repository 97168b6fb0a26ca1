import { type Context, defineTask, type FileContent, type Task } from "@fcc/core";

// Each task loads its code only when it runs, so a cached build loads none.

type Kind = keyof typeof renderers | "qa" | "sheet" | "profile";

/** One file of the site: its path, the kind of task that makes it, and that task's argument. */
export type Output = [path: string, kind: Kind, argument: string];

export type Makers = Partial<Record<Kind, Task<FileContent>>>;

/** The output folder has these, so neither memory nor the cache need hold a copy. */
const bulky = { bulky: true };

export const renderers = {
  page: defineTask(
    "site:page",
    (ctx, route) => (require("../pages/index.ts") as typeof import("../pages/index.ts")).renderPage(ctx, route),
    bulky,
  ),
  resource: defineTask(
    "site:resource-file",
    (ctx, name) =>
      (require("../views/source/formats.ts") as typeof import("../views/source/formats.ts")).resourceFile(ctx, name),
    bulky,
  ),
  copy: defineTask("site:copy", (ctx, file): FileContent => ctx.readBytes(file) ?? "", bulky),
  asset: defineTask("site:asset", (ctx, path) =>
    (require("../theme/assets.ts") as typeof import("../theme/assets.ts")).asset(ctx, path),
  ),
  diagram: defineTask("site:diagram-file", (ctx, file) =>
    (require("../language/diagrams/plantuml.ts") as typeof import("../language/diagrams/plantuml.ts")).diagramFile(
      ctx,
      file,
    ),
  ),
  root: defineTask("site:root-page", (ctx, path) =>
    (require("../pages/languages.ts") as typeof import("../pages/languages.ts")).rootPage(ctx, path),
  ),
  listing: defineTask(
    "site:listing",
    (ctx, path) => (require("../pages/listings.ts") as typeof import("../pages/listings.ts")).listing(ctx, path),
    bulky,
  ),
  search: defineTask(
    "site:search",
    (ctx) => (require("../pages/search.ts") as typeof import("../pages/search.ts")).searchScript(ctx),
    bulky,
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
  (ctx): SitePlan => (require("./list.ts") as typeof import("./list.ts")).planSite(ctx),
);

export function contentOf(ctx: Context, makers: Makers, [, kind, argument]: Output): FileContent {
  return ctx.get(makers[kind] as Task<FileContent>, argument);
}

/** A folder of the site, and the context in which its files are made. */
export interface Folder {
  ctx: Context;
  /** Empty for the root, else such as `es/`. */
  prefix: string;
  files: Output[];
}

/** The root and, in a guide with several languages, a folder for each. The root's pages then only lead into those. */
export function foldersOf(ctx: Context): Folder[] {
  const { files } = ctx.get(plan);
  if (ctx.config.languages.length === 1) return [{ ctx, prefix: "", files }];
  const atRoot = files.flatMap(([path, kind, argument]): Output[] => {
    if (kind === "page" || (kind === "qa" && path.endsWith(".html"))) return [[path, "root", path]];
    return ["resource", "copy", "profile", "sheet", "listing"].includes(kind) ? [[path, kind, argument]] : [];
  });
  const languages = ctx.config.languages.map((code) => ctx.inLanguage(code));
  const folders = languages.map((inner) => ({
    ctx: inner,
    prefix: `${inner.language}/`,
    files: inner.get(plan).files,
  }));
  const reports = files.filter(([path, kind]) => kind === "qa" && !path.endsWith(".html"));
  return [{ ctx, prefix: "", files: atRoot }, ...folders, { ctx: languages[0] as Context, prefix: "", files: reports }];
}

/** Emits the plan's files of these kinds. `withPage` runs for each page while that is in memory. */
export function emitFiles(root: Context, makers: Makers, withPage?: Task<unknown>): void {
  for (const { ctx, prefix, files } of foldersOf(root)) {
    for (const [path, kind, argument] of files) {
      const task = makers[kind];
      const alongside = kind === "page" ? withPage : undefined;
      if (task) ctx.emitFile({ path: `site/${prefix}${path}`, task, argument, alongside });
    }
  }
}
