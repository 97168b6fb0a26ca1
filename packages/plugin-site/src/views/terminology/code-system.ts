import { type Context, label } from "@fcc/core";
import { type CodeSystem, type Concept, choiceValue, type JsonObject, objectsIn, textsIn } from "@fcc/fhir";
import { code, counted, note, type Row } from "../../html/blocks.ts";
import { canonicalLink, conceptAnchor } from "../../html/links.ts";
import { inlineMarkdown } from "../../html/safe-markdown.ts";
import { type Html, html, join } from "../../html/template.ts";
import { details, roomyTable, stackingTable, valueSetLink, yesOrNo } from "../shared/markup.ts";
import { flatten, type Nested } from "../shared/nesting.ts";
import { dataValue } from "../shared/value.ts";
import type { View } from "../view.ts";
import { designationLines } from "./value-set.ts";

/** With more properties than this, they are listed under each concept and get no columns. */
const mostColumns = 4;
const deepestIndent = 12;

const caveats = new Map([
  ["fragment", "These are only some of its codes."],
  ["example", "These codes are only examples."],
  ["not-present", "Its codes are not listed here."],
  ["supplement", "It defines no codes, but adds to those of another code system."],
]);

export const codeSystemView: View<CodeSystem> = (codeSystem, ctx) => {
  const properties = objectsIn(codeSystem.property).map((property) => [
    code(property.code),
    property.type,
    [property.description, details([["URI", code(property.uri)]])],
  ]);
  const filters = objectsIn(codeSystem.filter as JsonObject[] | undefined).map((filter) => [
    code(filter.code),
    join(textsIn(filter.operator)),
    filter.value,
    filter.description,
  ]);
  return {
    facts: [
      ["Content", codeSystem.content],
      ["Supplements", canonicalLink(ctx, codeSystem.supplements, "CodeSystem")],
      ["Case-sensitive", yesOrNo(codeSystem.caseSensitive)],
      ["Hierarchy means", codeSystem.hierarchyMeaning],
      ["Compositional", yesOrNo(codeSystem.compositional)],
      ["Version needed", yesOrNo(codeSystem.versionNeeded)],
      ["Value set of all codes", valueSetLink(ctx, codeSystem.valueSet)],
    ],
    sections: [
      { id: "content", title: "Concepts", body: concepts(ctx, codeSystem) },
      { id: "properties", title: "Properties", body: stackingTable(["Property", "Type", "Description"], properties) },
      {
        id: "filters",
        title: "Filters",
        body: stackingTable(["Filter", "Operators", "Value", "Description"], filters),
      },
    ],
  };
};

function concepts(ctx: Context, codeSystem: CodeSystem): Html {
  const rows = hierarchy(codeSystem);
  const caveat = label(caveats.get(String(codeSystem.content)) ?? "");
  if (rows.length === 0) return note(codeSystem.content === "not-present" ? caveat : label("It lists no codes."));
  const codes = new Set<unknown>(rows.map(({ item }) => item.code));
  const used = new Set(rows.flatMap(({ item }) => objectsIn(item.property).map((property) => property.code)));
  const columns = used.size > mostColumns ? [] : [...used];
  const shown = (property: JsonObject): Html =>
    codes.has(property.valueCode)
      ? html`<a href="#${conceptAnchor(codeSystem.id, String(property.valueCode))}">${code(property.valueCode)}</a>`
      : dataValue(ctx, choiceValue(property, "value"));
  const anchors = new Set<string>();
  const body = rows.map(({ item, depth }): Row => {
    const properties = objectsIn(item.property);
    const anchor = conceptAnchor(codeSystem.id, item.code);
    const id = anchors.has(anchor) ? undefined : anchor;
    anchors.add(anchor);
    const listed = columns.length === 0 && details(properties.map((property) => [property.code, shown(property)]));
    const cells = [
      code(item.code),
      [item.display, designationLines(item.designation)],
      [inlineMarkdown(ctx, item.definition), listed],
      ...columns.map((name) => join(properties.filter((property) => property.code === name).map(shown))),
    ];
    return { id, depth: Math.min(depth, deepestIndent), cells };
  });
  return html`<p>${label("It lists {count}.", { count: counted(rows.length, "concept") })} ${caveat}</p>
    ${(columns.length > 0 ? roomyTable : stackingTable)(["Code", "Display", "Definition", ...columns], body)}`;
}

/** Each concept once: where it is nested, or else under the first parent that the properties give it. */
function hierarchy(codeSystem: CodeSystem): Nested<Concept>[] {
  const written = flatten(objectsIn(codeSystem.concept), (concept) => objectsIn(concept.concept));
  const byCode = new Map<unknown, Concept>(written.map(({ item }) => [item.code, item]));
  const meanings = new Map(
    objectsIn(codeSystem.property).map(({ code, uri }) => [code, textsIn(uri)[0]?.split("#")[1]]),
  );
  const parents = new Map(written.flatMap(({ item, parent }) => (parent ? [[item, parent] as const] : [])));
  for (const { item } of written) {
    for (const { code, valueCode } of objectsIn(item.property)) {
      const [other, meaning] = [byCode.get(valueCode), meanings.get(code) ?? code];
      if (other && (meaning === "parent" || meaning === "subsumedBy")) parents.getOrInsert(item, other);
      else if (other && meaning === "child") parents.getOrInsert(other, item);
    }
  }
  const children = Map.groupBy(
    written.map(({ item }) => item),
    (concept) => parents.get(concept),
  );
  const rows = flatten(children.get(undefined) ?? [], (concept) => children.get(concept) ?? []);
  // Concepts that are their own ancestors would be lost.
  return rows.length === written.length ? rows : written;
}
