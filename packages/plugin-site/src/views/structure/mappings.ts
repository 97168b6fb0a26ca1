import { label } from "@fcc/core";
import { objectsIn, type StructureDefinition } from "@fcc/fhir";
import { code } from "../../html/blocks.ts";
import { inlineMarkdown } from "../../html/safe-markdown.ts";
import { type Html, html, isBlank } from "../../html/template.ts";
import { stackingTable } from "../shared/markup.ts";
import type { ElementFacts } from "./element-facts.ts";
import type { Elements } from "./element-rows.ts";

/** A table for each specification that elements are mapped to, those that this definition adds to first. */
export function mappings(facts: ElementFacts, elements: Elements, definition: StructureDefinition): Html {
  const { snapshot, differential, counterparts } = elements;
  const seen = new Set<string>();
  const byIdentity = new Map<string, unknown[][]>();
  const own = new Set<string>();
  for (const node of differential) {
    for (const { identity } of objectsIn(node.element?.mapping)) {
      byIdentity.set(identity, []);
      own.add(`${counterparts.get(node)?.id}\n${identity}`);
    }
  }
  for (const { id, element } of snapshot) {
    for (const { identity, map, comment } of objectsIn(element?.mapping)) {
      // Each slice repeats the mappings of the element that it slices.
      const key = `${element?.path}\n${identity}\n${map}\n${comment}`;
      const repeats = seen.has(key) && !own.has(`${id}\n${identity}`);
      seen.add(key);
      if (repeats || /^n\/a$/i.test(map)) continue;
      byIdentity.getOrInsert(identity, []).push([facts.pathLink(id), map, inlineMarkdown(facts.ctx, comment)]);
    }
  }
  const declared = new Map(objectsIn(definition.mapping).map((mapping) => [mapping.identity, mapping]));
  const sections = [...byIdentity].map(([identity, rows]) => {
    const { name, uri, comment } = declared.get(identity) ?? {};
    if (rows.length === 0) return undefined;
    return html`<h2 id="${identity}">${name ?? identity}</h2>${(uri || comment) && html`<p>${code(uri)} ${comment}</p>`}
      ${stackingTable(["Element", "Maps to", "Comment"], rows)}`;
  });
  return isBlank(sections) ? html`<p>${label("No element has a mapping.")}</p>` : html`${sections}`;
}
