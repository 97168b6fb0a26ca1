import { type Context, label } from "@fcc/core";
import { isObject, type JsonObject, objectsIn, type Resource } from "@fcc/fhir";
import { badge, facts } from "../../html/blocks.ts";
import { link, resourceLink } from "../../html/links.ts";
import { sanitize } from "../../html/sanitize.ts";
import { type Html, html, join, raw } from "../../html/template.ts";
import { details } from "../shared/markup.ts";
import { readable } from "../shared/readable.ts";

function nameOf(resource: JsonObject): unknown {
  const [name] = [resource.name ?? resource.title].flat();
  if (isObject(name)) return name.text ?? [name.given, name.family].flat().filter(Boolean).join(" ");
  const [concept] = objectsIn(resource.code ?? resource.vaccineCode ?? resource.medicationCodeableConcept);
  return name ?? concept?.text ?? objectsIn(concept?.coding)[0]?.display;
}

/** A Composition as its reader is meant to see it (documents.html#presentation). References lead to `entries`. */
export function documentBody(ctx: Context, composition: Resource, entries: JsonObject[]): Html {
  const positions = new Map<unknown, number>();
  for (const [at, { fullUrl, resource }] of entries.entries()) {
    positions.getOrInsert(fullUrl, at);
    if (isObject(resource)) positions.getOrInsert(`${resource.resourceType}/${resource.id}`, at);
  }
  const references = (all: unknown): Html =>
    join(
      objectsIn(all).map(({ reference, display, identifier }) => {
        const at = reference ? positions.get(String(reference).replace(/\/_history\/.*/, "")) : undefined;
        const [target] = objectsIn(entries[at ?? -1]?.resource);
        if (!target) return resourceLink(ctx, String(reference ?? ""), display ?? objectsIn(identifier)[0]?.value);
        return link(
          `#entry-${Number(at) + 1}`,
          display || nameOf(target) || join([target.resourceType, target.id], "/"),
        );
      }),
    );
  const textOf = ({ text }: JsonObject): Html | false =>
    isObject(text) && typeof text.div === "string" && html`<div class="narrative">${sanitize(text.div)}</div>`;
  const sections = (all: unknown, level: number, path: string): Html[] =>
    objectsIn(all).map((section, at) => {
      const [tag, id] = [raw(`h${Math.min(level, 6)}`), `${path}-${at + 1}`];
      const [concept] = objectsIn(section.code);
      const title = section.title ?? concept?.text ?? objectsIn(concept?.coding)[0]?.display ?? label("Section");
      return html`<${tag} id="${id}">${title}</${tag}>${textOf(section)}${details([
        ["Authors", references(section.author)],
        ["Empty because", readable(ctx, section.emptyReason)],
        ["Entries", references(section.entry)],
      ])}${sections(section.section, level + 1, id)}`;
    });
  const attesters = objectsIn(composition.attester).map(({ party, time }) => join([references(party), time]));
  // A generated narrative would only say all this again.
  const showsText = composition.text?.status === "additional";
  return html`<article class="document"><header><p><b>${composition.title}</b> ${badge(composition.status)}</p>${facts([
    ["Type", readable(ctx, composition.type)],
    ["Subject", references(composition.subject)],
    ["Date", composition.date],
    ["Authors", references(composition.author)],
    ["Attested by", join(attesters, "; ")],
    ["Custodian", references(composition.custodian)],
    ["Encounter", references(composition.encounter)],
  ])}</header>${showsText && textOf(composition)}${sections(composition.section, 3, "section")}</article>`;
}
