// What FHIR's knowledge artifacts share: who made them, what they build on, and the data that they need.
import type { Context } from "@fcc/core";
import { isObject, type JsonObject, objectsIn, type Resource, textsIn } from "@fcc/fhir";
import { code, type Fact, list } from "../../html/blocks.ts";
import { link, typeLink } from "../../html/links.ts";
import { inlineMarkdown } from "../../html/safe-markdown.ts";
import { type Html, html, join, phrase } from "../../html/template.ts";
import { canonicalLinks, roomyTable, stackingTable, valueSetLink } from "../shared/markup.ts";
import { expression, readable, readableChoice, urlLink } from "../shared/readable.ts";
import type { Section } from "../view.ts";

export function artifactFacts(ctx: Context, artifact: Resource): Fact[] {
  const shown = (title: string, name: string): Fact => [title, readableChoice(ctx, artifact, name)];
  return [
    shown("Subtitle", "subtitle"),
    shown("Type", "type"),
    shown("Subject", "subject"),
    ["Logic", canonicalLinks(ctx, artifact.library)],
    shown("In effect", "effectivePeriod"),
    shown("Approved", "approvalDate"),
    shown("Last reviewed", "lastReviewDate"),
    shown("Topics", "topic"),
    shown("Authors", "author"),
    shown("Endorsed by", "endorser"),
    ["Usage", inlineMarkdown(ctx, artifact.usage)],
  ];
}

function relatedTarget(ctx: Context, related: JsonObject): Html {
  const document = isObject(related.document) ? related.document : {};
  const url = related.url ?? document.url;
  const title = related.display ?? related.label ?? document.title;
  const target = related.resource ? join([title, urlLink(ctx, related.resource)], ": ") : link(url, title ?? url ?? "");
  return join([target, readable(ctx, related.resourceReference), inlineMarkdown(ctx, related.citation)], " · ");
}

export function relatedList(ctx: Context, related: unknown): Html {
  return list(objectsIn(related).map((each) => relatedTarget(ctx, each)));
}

export function relatedSection(ctx: Context, { relatedArtifact }: Resource): Section {
  const rows = objectsIn(relatedArtifact).map((each) => [
    html`<span class="unbroken">${each.type}</span>`,
    relatedTarget(ctx, each),
  ]);
  return { id: "related", title: "Related artifacts", body: stackingTable(["Relation", "Artifact"], rows) };
}

function filtersOf(ctx: Context, { codeFilter, dateFilter, valueFilter }: JsonObject): Html[] {
  return objectsIn([codeFilter, dateFilter, valueFilter].flat()).map((filter) => {
    const values = [
      filter.valueSet && valueSetLink(ctx, filter.valueSet),
      readable(ctx, filter.code),
      !filter.valueSet && readableChoice(ctx, filter, "value"),
    ];
    return join([code(filter.path ?? filter.searchParam), join(values)], ": ");
  });
}

/** DataRequirements, each on one line. */
export function dataList(ctx: Context, requirements: unknown): Html {
  const lines = objectsIn(requirements).map((each) => {
    const filters = join(filtersOf(ctx, each), "; ");
    const kind = each.profile ? canonicalLinks(ctx, each.profile) : each.type && typeLink(ctx, String(each.type));
    return join([each.title, kind, filters.text && phrase("where {filters}", { filters })], " ");
  });
  return lines.length > 1 ? list(lines) : join(lines);
}

export function dataTable(ctx: Context, requirements: unknown): Html {
  const rows = objectsIn(requirements).map((each) => [
    each.type && typeLink(ctx, String(each.type)),
    canonicalLinks(ctx, each.profile),
    join(filtersOf(ctx, each), html`<br>`),
    join(textsIn(each.mustSupport).map(code)),
  ]);
  return roomyTable(["Type", "Profiles", "Filters", "Must support"], rows);
}

export function dynamicValues(ctx: Context, values: unknown): Html[] {
  return objectsIn(values).map((each) => join([code(each.path), expression(ctx, each.expression)], " = "));
}

export function participants(ctx: Context, all: unknown): Html {
  const names = ["actorId", "type", "typeCanonical", "typeReference", "role", "function"];
  return join(
    objectsIn(all).map((each) => join(names.map((name) => readable(ctx, each[name])))),
    "; ",
  );
}
