import { type Context, defineTask, type Place } from "@fcc/core";

export interface BrandLink {
  /** Its words, or its picture's `alt`. */
  text: string;
  href?: string;
  /** A file of the site. */
  image?: string;
}

/** What the site takes from the IG Publisher's template. Paths are from the site's root. */
export interface Branding {
  icon?: string;
  /** The owner's comes first. */
  logos: BrandLink[];
  headerLinks: BrandLink[];
  footer: BrandLink[];
  /** The style sheets that pages link to. */
  sheets: string[];
  /** Those, and the ones that they import. */
  allSheets: string[];
  /** The rules that it puts in a page's head. */
  inlineStyle: string;
  /** The other files that all this needs. */
  files: string[];
  /** Where the guide names the template. */
  place: Place;
}

const read = defineTask(
  "site:branding",
  (ctx): Branding => (require("./read.ts") as typeof import("./read.ts")).readBranding(ctx),
);

/** Nothing for a guide that names no template. */
export function brandingOf(ctx: Context): Branding | undefined {
  return ctx.packages.template && ctx.get(read);
}

/** The template's rules hold only inside this, so that they cannot break the frame or the views. */
export const authoredClass = "authored";
