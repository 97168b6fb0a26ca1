import type { Context, Found, GuideEntry } from "@fcc/core";
import { splitCanonical, typeUrl } from "@fcc/fhir";
import { code } from "./blocks.ts";
import { isSafeUrl } from "./sanitize.ts";
import { type Html, html } from "./template.ts";

/** A page of the target's FHIR specification, such as `search.html#token`. */
export function specUrl(ctx: Context, page = ""): string {
  return `http://hl7.org/fhir/${ctx.target.release.toUpperCase()}/${page}`;
}

/** A link, or just its label when there is no URL that is safe to follow. */
export function link(url: unknown, label: unknown = url): Html {
  return typeof url === "string" && url && isSafeUrl(url) ? html`<a href="${url}">${label}</a>` : html`${label}`;
}

export function isOwnGuide(ctx: Context, entry: GuideEntry): boolean {
  return entry.resourceType === "ImplementationGuide" && entry.id === ctx.config.guide.id;
}

export function pageOf(ctx: Context, entry: GuideEntry): string {
  return isOwnGuide(ctx, entry) ? "index.html" : `${entry.fileStem}.html`;
}

export function pageOfFound(ctx: Context, found: Found | undefined): string | undefined {
  return found?.guide ? pageOf(ctx, found.guide) : found?.dependency.package.pageOf(found.dependency);
}

/** Where a canonical URL is defined. A version that is not there falls back to the one that is. */
export function lookup(ctx: Context, canonical: unknown, resourceType?: string): Found | undefined {
  if (typeof canonical !== "string") return undefined;
  const { url, version } = splitCanonical(canonical);
  return (version ? ctx.lookup(`${url}|${version}`, resourceType) : undefined) ?? ctx.lookup(url, resourceType);
}

/** The page, in this site or a dependency's, of what a canonical URL means. */
export function canonicalPage(ctx: Context, canonical: unknown, resourceType?: string): string | undefined {
  return pageOfFound(ctx, lookup(ctx, canonical, resourceType));
}

export function titleOf(ctx: Context, found: Found): string {
  if (found.guide) return ctx.describe(found.guide.key).title;
  return found.dependency.title ?? found.dependency.name ?? found.dependency.id ?? "";
}

/** A link to what a canonical URL means, labelled with its title. An unknown URL is shown as it is. */
export function canonicalLink(ctx: Context, canonical: unknown, resourceType?: string, label?: unknown): Html {
  const found = lookup(ctx, canonical, resourceType);
  if (!found) return label === undefined ? code(canonical) : html`${label}`;
  return link(pageOfFound(ctx, found), label ?? titleOf(ctx, found));
}

/** A link to a resource of the guide, by `Type/id`. */
export function resourceLink(ctx: Context, key: string, label?: unknown): Html {
  const entry = ctx.entry(key);
  return entry ? link(pageOf(ctx, entry), label ?? ctx.describe(key).title) : html`${label ?? key}`;
}

/** A link to a type or profile, by type code or URL, labelled with its computable name. */
export function typeLink(ctx: Context, codeOrUrl: string): Html {
  const found = lookup(ctx, typeUrl(String(codeOrUrl)), "StructureDefinition");
  if (!found) return html`${codeOrUrl}`;
  const { name, id } = found.guide ?? found.dependency;
  return link(pageOfFound(ctx, found), name ?? id);
}

/** The IG Publisher's anchor for a concept on its code system's page (CodeSystemRenderer, Utilities.nmtokenize). */
export function conceptAnchor(codeSystemId: string | undefined, concept: string): string {
  const token = String(concept).replace(/[^A-Za-z0-9_-]/g, (other) => (other === " " ? "" : `.${other.charCodeAt(0)}`));
  return `${codeSystemId}-${token}`;
}

const browsers: Record<string, string> = {
  "http://loinc.org": "https://loinc.org/",
  "http://snomed.info/sct": "http://snomed.info/id/",
};

/** A code, linked to its definition where that has a page. */
export function codeLink(ctx: Context, system: string | undefined, concept: string | undefined): Html {
  if (!system || concept === undefined) return code(concept);
  if (Object.hasOwn(browsers, system)) return link(browsers[system] + encodeURIComponent(concept), code(concept));
  const found = lookup(ctx, system, "CodeSystem");
  const page = pageOfFound(ctx, found);
  if (!found || !page || (found.dependency && found.dependency.content !== "complete")) return code(concept);
  return link(`${page}#${conceptAnchor((found.guide ?? found.dependency).id, concept)}`, code(concept));
}

export const namedLinkPattern = /\[\[\[([^[\]\n]+)\]\]\]/g;

/** What `[[[canonical, name, type or package]]]` stands for (PublisherGenerator.processReferenceTag). */
export function namedLink(ctx: Context, written: string): Html | undefined {
  if (written === "$ver") return html`${ctx.config.version}`;
  // A closing apostrophe asks for the name as it is written.
  const name = written.replace(/'$/, "");
  const sameName = (entry: GuideEntry): boolean => entry.name?.toLowerCase() === name.toLowerCase();
  const guide = ctx.entry(name) ?? ctx.entries().find(sameName);
  const found = guide ? { guide } : (lookup(ctx, name.includes("|") ? name : typeUrl(name)) ?? ctx.find(name));
  const page = pageOfFound(ctx, found);
  if (found && page) return link(page, name === written ? titleOf(ctx, found) : name);
  const manifest = ctx.packages.all.find((dependency) => dependency.name === name)?.manifest;
  return manifest && link(manifest.url ?? manifest.canonical, manifest.title ?? name);
}
