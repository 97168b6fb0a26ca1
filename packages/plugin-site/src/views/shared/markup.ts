import { type Context, label } from "@fcc/core";
import { splitCanonical, textsIn } from "@fcc/fhir";
import { badge, type Fact, labelled, type Row, type Tone, table } from "../../html/blocks.ts";
import { canonicalLink, link, specUrl, typeLink } from "../../html/links.ts";
import { type Html, html, isBlank, join } from "../../html/template.ts";

export function yesOrNo(value: unknown): string | undefined {
  if (typeof value !== "boolean") return undefined;
  return value ? label("Yes") : label("No");
}

export function cardinality(min: unknown, max: unknown): string {
  return min === undefined && max === undefined ? "" : `${min ?? ""}..${max ?? ""}`;
}

/** Small labelled lines, to follow the text in a table cell. */
export function details(lines: readonly Fact[]): Html {
  const shown = lines.filter(([, value]) => !isBlank(value));
  return html`${shown.map(([name, value]) => html`<div class="detail"><b>${labelled(name)}</b> ${value}</div>`)}`;
}

/** A table whose cells make sense without their headings. On a phone each row is a block, with its last cell below. */
export function stackingTable(headings: readonly unknown[], rows: readonly Row[]): Html {
  return html`${rows.length > 0 && html`<div class="stacking">${table(headings, rows)}</div>`}`;
}

/** A table that keeps its columns apart on a phone, and scrolls. */
export function roomyTable(headings: readonly unknown[], rows: readonly Row[]): Html {
  return html`${rows.length > 0 && html`<div class="roomy">${table(headings, rows)}</div>`}`;
}

/** A heading and what is under it, or nothing when that is blank. */
export function headed(title: unknown, body: unknown): Html {
  return html`${!isBlank(body) && html`<h3>${labelled(title)}</h3>${body}`}`;
}

export function typeLinks(ctx: Context, types: unknown): Html {
  return join(textsIn(types).map((type) => typeLink(ctx, type)));
}

export function canonicalLinks(ctx: Context, canonicals: unknown): Html {
  return join(textsIn(canonicals).map((canonical) => canonicalLink(ctx, canonical)));
}

const strengthTones: Record<string, Tone> = { required: "error", extensible: "warning", preferred: "accent" };

export function strengthBadge(strength: unknown): Html {
  return badge(strength, Object.hasOwn(strengthTones, String(strength)) ? strengthTones[String(strength)] : "neutral");
}

/** A value set that no package has may still have a page at its URL, as those of VSAC do. */
export function valueSetLink(ctx: Context, canonical: unknown): Html {
  const shown = canonicalLink(ctx, canonical, "ValueSet");
  if (typeof canonical !== "string" || shown.text.startsWith("<a") || !/^https?:/.test(canonical)) return shown;
  const page = splitCanonical(canonical).url.replace(/^http:\/\/loinc\.org\/vs\//, "https://loinc.org/");
  return canonical.startsWith(ctx.config.canonical) ? shown : link(page, shown);
}

export function searchTypeLink(ctx: Context, type: unknown): Html {
  return typeof type === "string" ? link(specUrl(ctx, `search.html#${type}`), type) : html``;
}
