import { type Context, label } from "@fcc/core";
import { type CodeSystem, type Coding, type Concept, objectsIn, splitCanonical } from "@fcc/fhir";
import { code } from "../../html/blocks.ts";
import { canonicalLink, codeLink, lookup } from "../../html/links.ts";
import { inlineMarkdown } from "../../html/safe-markdown.ts";
import { sanitize } from "../../html/sanitize.ts";
import { type Html, html } from "../../html/template.ts";
import { flatten } from "./nesting.ts";

const indexes = new WeakMap<CodeSystem, Map<string, Concept>>();

/** A concept, as its code system defines it. */
export function conceptOf(ctx: Context, system: unknown, concept: unknown): Concept | undefined {
  const codeSystem = typeof system === "string" ? ctx.resolve(system, "CodeSystem") : undefined;
  if (!codeSystem) return undefined;
  const index = indexes.getOrInsertComputed(codeSystem, () => {
    const rows = flatten(objectsIn(codeSystem.concept), (parent) => objectsIn(parent.concept));
    return new Map(rows.map(({ item }) => [item.code, item]));
  });
  return index.get(String(concept));
}

/** A concept's definition. Relative links in a dependency's text mean pages of that dependency's site. */
export function conceptDefinition(ctx: Context, system: unknown, concept: unknown): Html {
  const text = inlineMarkdown(ctx, conceptOf(ctx, system, concept)?.definition);
  const entry = text.text.includes("href=") ? lookup(ctx, system, "CodeSystem")?.dependency : undefined;
  return entry ? sanitize(text.text, (href) => URL.parse(href, entry.package.pageOf(entry))?.href) : text;
}

/** A code, linked to its definition. A code that its system's page does not list has no anchor there. */
export function conceptLink(ctx: Context, system: unknown, concept: unknown): Html {
  if (typeof system !== "string" || typeof concept !== "string") return code(concept);
  const found = lookup(ctx, system, "CodeSystem");
  const hasPage = found?.guide || found?.dependency.content === "complete";
  return hasPage && !conceptOf(ctx, system, concept) ? code(concept) : codeLink(ctx, system, concept);
}

// Their titles in HL7 Terminology are too long to stand beside each code.
const shortNames = new Map([
  ["http://loinc.org", "LOINC"],
  ["http://snomed.info/sct", "SNOMED CT"],
  ["http://unitsofmeasure.org", "UCUM"],
  ["http://www.nlm.nih.gov/research/umls/rxnorm", "RxNorm"],
]);

export function systemLink(ctx: Context, system: unknown, version?: unknown): Html {
  if (typeof system !== "string") return code(system);
  const canonical = version ? `${system}|${version}` : system;
  const name = canonicalLink(ctx, canonical, "CodeSystem", shortNames.get(splitCanonical(system).url));
  const named = lookup(ctx, system, "CodeSystem") || shortNames.has(system) ? name : code(system);
  return html`${named}${version ? html` <small>${label("version {version}", { version })}</small>` : ""}`;
}

/** A Coding on one line: its system, its code and its display. */
export function coding(ctx: Context, { system, version, code: concept, display }: Coding): Html {
  const name = display ?? conceptOf(ctx, system, concept)?.display;
  const source = system ? html` <small>(${systemLink(ctx, system, version)})</small>` : "";
  return html`${conceptLink(ctx, system, concept)}${name && html` ${name}`}${source}`;
}
