import type { Resource } from "@fcc/fhir";
import type { Context, GuideEntry } from "./context.ts";
import type { FileContent } from "./emitted-file.ts";
import type { Task } from "./task.ts";

/** What a plugin adds to the website. Each `render` is remembered with what it reads, and returns HTML. */
export interface SiteContribution {
  /** The site is flat, so a `path` is a file name such as `owners.html`. */
  pages?: { path: string; title: string; render(ctx: Context): string }[];
  /**
   * Pages that depend on the guide. A `path` here may have folders, as in `reports/index.html`. Write the links in such
   * a page as from the top of the site.
   */
  listPages?(ctx: Context): NonNullable<SiteContribution["pages"]>;
  /** Shown on a resource's page, unless it returns nothing. */
  sections?: { id: string; title: string; render(entry: GuideEntry, ctx: Context): string | undefined }[];
  /**
   * Replaces the view of a resource type, such as `Patient`. It is given the view so far, to keep, change or drop.
   * Returning nothing keeps it.
   */
  views?: Record<string, (resource: Resource, standard: Required<SiteView>, ctx: Context) => SiteView | undefined>;
  /** The HTML for `{% include <name>.xhtml %}`, by name, where the author has no such file. Returning nothing passes. */
  fragments?: Record<string, (ctx: Context) => string | undefined>;
  /** Liquid tags, by name. */
  tags?: Record<string, (argument: string, ctx: Context) => string>;
  /** What the plugin itself emits under `site/`, such as `package.tgz`, so that a link to it is not called dead. */
  files?: string[];
  downloads?: SiteDownload[];
  /** For the plugin that writes the site: the paths of all its pages, which the package lists for other guides to link to. */
  allPages?(ctx: Context): string[];
}

/** The part of a resource's page that is particular to its type. All but `html` is plain text. */
export interface SiteView {
  /** Rows of the summary at the top. */
  facts?: { label: string; html: string }[];
  /** A section's `id` is its anchor, and `{% include Type-id-<id>.xhtml %}` gives its HTML. */
  sections: { id: string; title: string; html: string }[];
}

/** A file too costly to make unasked. The site has it only if a page or the menu names its `path`. */
export interface SiteDownload<Value = unknown> {
  /** A file name, such as `package.r4b.tgz`. */
  path: string;
  /** Whether this guide can have it. Default: true. */
  available?(ctx: Context): boolean;
  task: Task<Value>;
  encode(value: Value): FileContent | Promise<FileContent>;
}

/** A page, as a theme is given it. `content` and `tabs` are HTML; the rest is plain text. */
export interface SitePage {
  /** Such as `index.html`. */
  path: string;
  title: string;
  /** The layout that it uses. */
  layout: "home" | "page" | "resource";
  content: string;
  /** What sort of thing the page shows, such as `Profile`. */
  label?: string;
  description?: string;
  /** The pages above it, outermost first. */
  breadcrumbs: { title: string; path: string }[];
  /** Links to the other pages of the same resource. */
  tabs?: string;
  /** Its sections (level 2) and their parts (level 3). */
  headings: { id: string; title: string; level: number }[];
  /** The resource that it is about. */
  entry?: GuideEntry;
}

export type PartialName = "head" | "header" | "sidebar" | "title" | "outline" | "pager" | "footer";

/** The look of the website. Each part replaces only itself. */
export interface Theme {
  /** CSS custom properties without their dashes, such as `{ accent: "#0b6e4f" }`. They hold in both modes. */
  tokens?: Record<string, string>;
  /** What differs in the dark mode. */
  darkTokens?: Record<string, string>;
  /** An image file, relative to the root. */
  logo?: string;
  /** CSS files, relative to the root, that follow the default's rules. */
  styles?: string[];
  /** Each returns the HTML inside `<body>`. `home` and `resource` default to `page`. */
  layouts?: {
    [Name in SitePage["layout"]]?: (page: SitePage, partials: Record<PartialName, string>, ctx: Context) => string;
  };
  /** Each returns HTML, and is given the default's to keep, wrap or drop. `head` goes inside `<head>`. */
  partials?: { [Name in PartialName]?: (page: SitePage, standard: string, ctx: Context) => string };
}

/** Makes text safe to put in HTML, also inside a quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => entities[character] as string);
}

const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#x27;" };
