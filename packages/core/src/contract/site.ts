import type { Context, GuideEntry } from "./context.ts";

/** What a plugin adds to the website. Each `render` is remembered with what it reads, and returns HTML. */
export interface SiteContribution {
  pages?: { path: string; title: string; render(ctx: Context): string }[];
  /** Shown on a resource's page, unless it returns nothing. */
  sections?: { id: string; title: string; render(entry: GuideEntry, ctx: Context): string | undefined }[];
  /** Liquid tags, by name. */
  tags?: Record<string, (argument: string, ctx: Context) => string>;
}

/** The look of the website. Each part replaces only itself. */
export interface Theme {
  tokens?: Record<string, string>;
}
