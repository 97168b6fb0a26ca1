import type { Context, GuideEntry } from "@fcc/core";
import type { Resource } from "@fcc/fhir";
import type { Fact } from "../html/blocks.ts";
import type { Html } from "../html/template.ts";

export interface Section {
  /** Its anchor. `{% include Type-id-<id>.xhtml %}` gives its body, so use the IG Publisher's name where it has one. */
  id: string;
  title: string;
  /** A section with an empty body is left out. Its own headings start at `<h3>`. */
  body: Html;
}

/**
 * What is particular to one type of resource. The page around it already shows the title, URL, version, status,
 * description, purpose, copyright, intro and notes, what uses the resource, and what validation found.
 */
export type View<Shown extends Resource = Resource> = (
  resource: Shown,
  ctx: Context,
) => { facts?: Fact[]; sections: Section[] };

/** One more tab of a resource, at `<Type>-<id>-<name>.html`. */
export interface Subpage<Shown extends Resource = Resource> {
  name: string;
  title: string;
  /** Whether this resource has the page. Default: yes. It is asked after every edit, so it must read little. */
  applies?(entry: GuideEntry, ctx: Context): boolean;
  /** Its headings start at `<h2>`. Those with an `id` make the page's outline. */
  render(resource: Shown, ctx: Context, entry: GuideEntry): Html;
}

/** What `{% include <Type>-<id>-<name>.xhtml %}` gives, for a name that is no section's id. */
export type Part<Shown extends Resource = Resource> = (resource: Shown, ctx: Context, entry: GuideEntry) => Html;
