import { type Context, label } from "@fcc/core";
import { isObject, type JsonObject, objectsIn, type Resource, textsIn } from "@fcc/fhir";
import { code, counted, facts, table } from "../../html/blocks.ts";
import { canonicalLink, link, typeLink } from "../../html/links.ts";
import { sanitize } from "../../html/sanitize.ts";
import { type Html, html, join } from "../../html/template.ts";
import { linkedSource } from "../source/source.ts";
import type { View } from "../view.ts";
import { documentBody } from "./document.ts";

const maxEntries = 500;

const nameOf = (resource: JsonObject): string => [resource.resourceType, resource.id].filter(Boolean).join("/");
const exchangeOf = ({ request, response }: JsonObject): Html =>
  join(
    [isObject(request) && code(join([request.method, request.url], " ")), isObject(response) && response.status],
    " → ",
  );

/** A document as it reads, a list of the entries, then each one's narrative. */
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
  const anchors = new Set<string>();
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
      { id: "document", title: "Document", body: asDocument(ctx, bundle, entries) },
      {
        id: "entries",
        title: counted(all.length, "entry", "entries"),
        body: table(["Entry", "Profiles", "Request"], rows),
      },
      {
        id: "narrative",
        title: "Narrative",
        body: html`${entries.map((entry, at) => [anchorsOf(entry, anchors), entryCard(ctx, entry, at + 1)])}${rest}`,
      },
    ],
  };
};

function asDocument(ctx: Context, bundle: Resource, entries: JsonObject[]): Html {
  const [composition] = objectsIn(entries[0]?.resource) as Resource[];
  const isDocument = bundle.type === "document" && composition?.resourceType === "Composition";
  return isDocument ? documentBody(ctx, composition, entries) : html``;
}

/** The IG Publisher's anchors for an entry (BundleRenderer), without those that an earlier entry has. */
function anchorsOf({ fullUrl, resource }: JsonObject, taken: Set<string>): Html[] {
  const { resourceType, id } = objectsIn(resource)[0] ?? {};
  const all = textsIn([typeof fullUrl === "string" && fullUrl.replaceAll(":", "-"), id && `${resourceType}_${id}`]);
  const names = all.filter((name) => !taken.has(name));
  for (const name of names) taken.add(name);
  return names.map((name) => html`<span id="${name}"></span>`);
}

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
