import { type Context, label } from "@fcc/core";
import { isObject, type JsonObject, objectsIn, type Resource, textsIn } from "@fcc/fhir";
import { code, counted, facts, table } from "../../html/blocks.ts";
import { canonicalLink, link, typeLink } from "../../html/links.ts";
import { sanitize } from "../../html/sanitize.ts";
import { type Html, html, join } from "../../html/template.ts";
import { linkedSource } from "../source/source.ts";
import type { View } from "../view.ts";

const maxEntries = 500;

const nameOf = (resource: JsonObject): string => [resource.resourceType, resource.id].filter(Boolean).join("/");
const exchangeOf = ({ request, response }: JsonObject): Html =>
  join(
    [isObject(request) && code(join([request.method, request.url], " ")), isObject(response) && response.status],
    " → ",
  );

/** A list of the entries, then each one's narrative. */
export const bundleView: View = (bundle, ctx) => {
  const all = objectsIn(bundle.entry as JsonObject[] | undefined);
  const entries = all.slice(0, maxEntries);
  const rows = entries.map((entry, at) => {
    const resource = isObject(entry.resource) ? (entry.resource as Resource) : undefined;
    return [
      link(`#entry-${at + 1}`, `${at + 1}. ${resource ? nameOf(resource) : label("Entry")}`),
      profilesOf(ctx, resource),
      exchangeOf(entry),
    ];
  });
  const rest =
    all.length > maxEntries &&
    html`<p>${label("The other {count} are in the raw file.", { count: counted(all.length - maxEntries, "entry", "entries") })}</p>`;
  return {
    facts: [
      ["Type", code(bundle.type)],
      ["Timestamp", bundle.timestamp],
      ["Total", bundle.total],
      [
        "Links",
        join(
          objectsIn(bundle.link as JsonObject[] | undefined).map(({ relation, url }) => html`${relation} ${code(url)}`),
        ),
      ],
    ],
    sections: [
      {
        id: "entries",
        title: counted(all.length, "entry", "entries"),
        body: table(["Entry", "Profiles", "Request"], rows),
      },
      {
        id: "narrative",
        title: "Narrative",
        body: html`${entries.map((entry, at) => entryCard(ctx, entry, at + 1))}${rest}`,
      },
    ],
  };
};

function profilesOf(ctx: Context, resource: Resource | undefined): Html {
  return join(textsIn(resource?.meta?.profile).map((url) => canonicalLink(ctx, url, "StructureDefinition")));
}

function entryCard(ctx: Context, entry: JsonObject, position: number): Html {
  const resource = isObject(entry.resource) ? (entry.resource as Resource) : undefined;
  const type = resource && typeLink(ctx, String(resource.resourceType));
  return html`<section class="entry" id="entry-${position}">
    <header><h3>${position}. ${type ?? label("Entry")}</h3>${code(entry.fullUrl)}</header>
    ${facts([
      ["Request", exchangeOf(entry)],
      ["Search mode", isObject(entry.search) && entry.search.mode],
    ])}${resource && (narrativeOf(resource) ?? linkedSource(ctx, resource, "json"))}</section>`;
}

export function narrativeOf({ text }: Resource): Html | undefined {
  return typeof text?.div === "string" ? html`<div class="narrative">${sanitize(text.div)}</div>` : undefined;
}
