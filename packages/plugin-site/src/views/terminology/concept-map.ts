import { type Context, label } from "@fcc/core";
import { choiceValue, type JsonObject, objectsIn, type Resource } from "@fcc/fhir";
import { badge, code, type Fact, labelled } from "../../html/blocks.ts";
import { canonicalLink } from "../../html/links.ts";
import { type Html, html, join, phrase } from "../../html/template.ts";
import { conceptLink, conceptOf, systemLink } from "../shared/codes.ts";
import { details, stackingTable, valueSetLink } from "../shared/markup.ts";
import { dataValue } from "../shared/value.ts";
import type { View } from "../view.ts";

// R5 renamed most of this resource, so each shape has the names of both R4 and R5.

interface Side {
  code?: string;
  display?: string;
  valueSet?: string;
}

interface Target extends Side {
  equivalence?: string;
  relationship?: string;
  comment?: string;
  dependsOn?: JsonObject[];
  product?: JsonObject[];
  property?: JsonObject[];
}

interface Group {
  source?: string;
  sourceVersion?: string;
  target?: string;
  targetVersion?: string;
  element?: (Side & { noMap?: boolean; target?: Target[] })[];
  unmapped?: Side & { mode?: string; url?: string; otherMap?: string };
}

/** Each reads from the source to the target. R4's own codes read the other way. */
const relations = new Map([
  ["equivalent", "is equivalent to"],
  ["equal", "is equal to"],
  ["relatedto", "is related to"],
  ["related-to", "is related to"],
  ["inexact", "overlaps with"],
  ["wider", "is narrower than"],
  ["source-is-narrower-than-target", "is narrower than"],
  ["subsumes", "is subsumed by"],
  ["narrower", "is broader than"],
  ["source-is-broader-than-target", "is broader than"],
  ["specializes", "subsumes"],
  ["unmatched", "has no match"],
  ["disjoint", "is not related to"],
  ["not-related-to", "is not related to"],
]);

export const conceptMapView: View<Resource & { group?: Group[] }> = (map, ctx) => ({
  facts: [
    ["Maps from", valueSetLink(ctx, choiceValue(map, "source"))],
    ["Maps to", valueSetLink(ctx, choiceValue(map, "target"))],
  ],
  sections: [
    { id: "content", title: "Mappings", body: html`${objectsIn(map.group).map((group) => groupTable(ctx, group))}` },
  ],
});

function groupTable(ctx: Context, group: Group): Html {
  const rows = objectsIn(group.element).flatMap((element) => {
    const source = side(ctx, group.source, element);
    const targets = objectsIn(element.target);
    if (targets.length === 0)
      return [[source, badge(label(element.noMap ? "has no match" : "is not mapped"), "warning")]];
    return targets.map((target) => [source, relation(target), side(ctx, group.target, target), remarks(ctx, target)]);
  });
  const system = (url?: string, version?: string): unknown =>
    url ? systemLink(ctx, url, version) : label("any system");
  const sides = {
    source: system(group.source, group.sourceVersion),
    target: system(group.target, group.targetVersion),
  };
  return html`<h3>${phrase("From {source} to {target}", sides)}</h3>
    ${stackingTable(["Source", "Relationship", "Target", "Comment"], rows)}${unmapped(ctx, group)}`;
}

function side(ctx: Context, system: string | undefined, { code, display, valueSet }: Side): Html {
  if (valueSet) return phrase("any code in {valueSet}", { valueSet: valueSetLink(ctx, valueSet) });
  return join([conceptLink(ctx, system, code), display ?? conceptOf(ctx, system, code)?.display], " ");
}

function relation({ equivalence, relationship = equivalence }: Target): Html {
  const name = String(relationship);
  const fails = ["unmatched", "disjoint", "not-related-to"].includes(name);
  const tone = fails ? "warning" : name === "equivalent" || name === "equal" ? "good" : "accent";
  return html`<span title="${relationship}">${badge(labelled(relations.get(name) ?? relationship), tone)}</span>`;
}

function remarks(ctx: Context, { comment, dependsOn, product, property }: Target): Html {
  const lines = (title: string, items: JsonObject[] | undefined): Fact[] =>
    objectsIn(items).map((item) => {
      const plain = item.system ? { system: item.system, code: item.value, display: item.display } : item.value;
      const value = item.valueSet
        ? valueSetLink(ctx, item.valueSet)
        : dataValue(ctx, plain ?? choiceValue(item, "value"));
      return [title, phrase("{name} is {value}", { name: code(item.attribute ?? item.property ?? item.code), value })];
    });
  return html`${comment}${details([...lines("If", dependsOn), ...lines("Then", product), ...lines("With", property)])}`;
}

function unmapped(ctx: Context, { unmapped, target }: Group): Html | undefined {
  if (!unmapped) return undefined;
  const { mode, url, otherMap = url } = unmapped;
  if (mode === "fixed")
    return html`<p>${phrase("Any other code maps to {code}.", { code: side(ctx, target, unmapped) })}</p>`;
  if (mode === "other-map")
    return html`<p>${phrase("Any other code is mapped by {map}.", { map: canonicalLink(ctx, otherMap) })}</p>`;
  return html`<p>${label("Any other code stays as it is.")}</p>`;
}
