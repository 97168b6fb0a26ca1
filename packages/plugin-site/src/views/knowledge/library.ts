import { label } from "@fcc/core";
import { type JsonObject, objectsIn } from "@fcc/fhir";
import { code, counted } from "../../html/blocks.ts";
import { canonicalLink, link, typeLink } from "../../html/links.ts";
import { type Html, html, join } from "../../html/template.ts";
import { binaryContent } from "../instances/binary.ts";
import { cardinality, stackingTable } from "../shared/markup.ts";
import type { View } from "../view.ts";
import { artifactFacts, dataTable, relatedSection } from "./artifact.ts";

/** Past this many bytes an attachment, such as a model's description, is no longer something to read. */
const longestShown = 200_000;

function attachment({ contentType, data, url, title }: JsonObject): Html {
  const type = String(contentType ?? "");
  const size = typeof data === "string" ? Buffer.byteLength(data, "base64") : undefined;
  const about = join(
    [title, code(type), URL.canParse(String(url)) ? link(url) : code(url), size !== undefined && counted(size, "byte")],
    " · ",
  );
  if (size === undefined) return html`<p>${about}</p>`;
  // ELM is what a compiler made of the CQL beside it.
  if (type.includes("elm") || size > longestShown) return html`<p>${about} · ${label("in the raw file")}</p>`;
  return html`<p>${about}</p>${binaryContent({ resourceType: "Binary", contentType, data })}`;
}

export const libraryView: View = (library, ctx) => {
  const contents = objectsIn(library.content);
  const cql = contents.find(({ contentType, data }) => contentType === "text/cql" && data);
  const parameters = objectsIn(library.parameter).map(({ name, use, min, max, type, profile, documentation }) => [
    code(name),
    use,
    cardinality(min, max),
    join([type && typeLink(ctx, String(type)), profile && canonicalLink(ctx, profile)], " · "),
    documentation,
  ]);
  return {
    facts: artifactFacts(ctx, library),
    sections: [
      { id: "cql-content", title: "CQL", body: html`${cql && binaryContent({ ...cql, resourceType: "Binary" })}` },
      { id: "attachments", title: "Content", body: html`${contents.map((each) => each !== cql && attachment(each))}` },
      {
        id: "parameters",
        title: "Parameters",
        body: stackingTable(["Name", "Use", "Card.", "Type", "Documentation"], parameters),
      },
      { id: "data-requirements", title: "Data requirements", body: dataTable(ctx, library.dataRequirement) },
      relatedSection(ctx, library),
    ],
  };
};
