import { type Context, label } from "@fcc/core";
import { extensionsOf, extensionValues, type JsonObject, objectsIn, type Resource, textsIn } from "@fcc/fhir";
import { code, facts, list, table } from "../../html/blocks.ts";
import { canonicalLink, link, typeLink } from "../../html/links.ts";
import { inlineMarkdown, markdown } from "../../html/safe-markdown.ts";
import { type Html, html, join, phrase } from "../../html/template.ts";
import { canonicalLinks, headed, roomyTable, searchTypeLink, stackingTable, yesOrNo } from "../shared/markup.ts";
import { dataValue } from "../shared/value.ts";
import type { Section, View } from "../view.ts";
import { expectation, expected, expectedCodes, weighted } from "./expectation.ts";

/** What a whole system and one type of resource both have. */
interface Capabilities extends JsonObject {
  interaction?: JsonObject[];
  searchParam?: JsonObject[];
  operation?: JsonObject[];
}

interface Rest extends Capabilities {
  security?: JsonObject;
  resource?: Capabilities[];
}

interface Messaging extends JsonObject {
  endpoint?: JsonObject[];
  supportedMessage?: JsonObject[];
}

interface CapabilityStatement extends Resource {
  software?: JsonObject;
  implementation?: JsonObject;
  rest?: Rest[];
  messaging?: Messaging[];
  document?: JsonObject[];
}

export const capabilityStatementView: View<CapabilityStatement> = (statement, ctx) => {
  const { software, implementation } = statement;
  const linked = (name: string): Html => join(expected(statement, name, (url) => canonicalLink(ctx, url)));
  const documents = objectsIn(statement.document).map(({ mode, profile, documentation }) => [
    mode,
    canonicalLink(ctx, profile, "StructureDefinition"),
    inlineMarkdown(ctx, documentation),
  ]);
  const messages = objectsIn(statement.messaging).map((each) => messaging(ctx, each));
  return {
    facts: [
      ["Kind", statement.kind],
      ["FHIR version", statement.fhirVersion],
      ["Formats", expectedCodes(statement, "format")],
      ["Patch formats", expectedCodes(statement, "patchFormat")],
      ["Languages", expectedCodes(statement, "acceptLanguage")],
      ["Instantiates", linked("instantiates")],
      ["Imports", linked("imports")],
      ["Guides", linked("implementationGuide")],
      ["Software", join([software?.name, software?.version], " ")],
      ["Implementation", join([implementation?.description, code(implementation?.url)], " ")],
    ],
    sections: [
      ...objectsIn(statement.rest).flatMap((rest, at) => restSections(ctx, rest, at + 1)),
      { id: "messaging", title: "Messaging", body: html`${messages}` },
      { id: "documents", title: "Documents", body: table(["Mode", "Profile", "Documentation"], documents) },
    ],
  };
};

function restSections(ctx: Context, rest: Rest, number: number): Section[] {
  const { security } = rest;
  const mode = rest.mode === "client" ? "Client" : "Server";
  const resources = objectsIn(rest.resource);
  // The IG Publisher's anchors: `Patient1-3` is the third resource of the first `rest`.
  const anchor = ({ type }: Capabilities, at: number): string => `${type}${number}-${at + 1}`;
  const overview = resources.map((resource, at) => [
    join([link(`#${anchor(resource, at)}`, resource.type), expectation(resource)], " "),
    join(objectsIn(resource.interaction).map((each) => weighted(each, each.code))),
    join(objectsIn(resource.searchParam).map((each) => weighted(each, each.name))),
    join(objectsIn(resource.operation).map((each) => weighted(each, `$${each.name}`))),
  ]);
  const protection = facts([
    ["Services", dataValue(ctx, security?.service)],
    ["CORS", yesOrNo(security?.cors)],
  ]);
  const general = [
    markdown(ctx, rest.documentation),
    headed("Security", [markdown(ctx, security?.description), protection]),
    headed("The whole system", [
      facts([["Compartments", canonicalLinks(ctx, rest.compartment)]]),
      capabilities(ctx, rest),
    ]),
  ];
  const stated = resources.some((resource) => /capabilitystatement-expectation/.test(JSON.stringify(resource)));
  const legend =
    stated &&
    html`<p><small>${label("In this table:")}</small> <b>SHALL</b>, SHOULD, <i class="muted">MAY</i>, <s>SHOULD NOT</s>.</p>`;
  const each = resources.map((resource, at) => resourceDetails(ctx, resource, anchor(resource, at)));
  return [
    { id: `rest${number}`, title: `${mode} capabilities`, body: html`${general}` },
    {
      id: `resourcesCap${number}`,
      title: `${mode} resources`,
      body: html`${roomyTable(["Resource", "Interactions", "Search parameters", "Operations"], overview)}${legend}${each}`,
    },
  ];
}

function resourceDetails(ctx: Context, resource: Capabilities, anchor: string): Html {
  const profiles = (name: string): Html[] => expected(resource, name, (url) => canonicalLink(ctx, url));
  const settings = facts([
    ["Expectation", expectation(resource)],
    ["Base", resource.profile ? profiles("profile") : textsIn(resource.type).map((type) => typeLink(ctx, type))],
    ["Profiles", list(profiles("supportedProfile"))],
    ["Versioning", resource.versioning],
    ["Reads history", yesOrNo(resource.readHistory)],
    ["Update creates", yesOrNo(resource.updateCreate)],
    ["Conditional create", yesOrNo(resource.conditionalCreate)],
    ["Conditional read", resource.conditionalRead],
    ["Conditional update", yesOrNo(resource.conditionalUpdate)],
    ["Conditional patch", yesOrNo(resource.conditionalPatch)],
    ["Conditional delete", resource.conditionalDelete],
    ["References", expectedCodes(resource, "referencePolicy")],
    ["Includes", expectedCodes(resource, "searchInclude")],
    ["Reverse includes", expectedCodes(resource, "searchRevInclude")],
  ]);
  return html`<h3 id="${anchor}">${resource.type}</h3>
    ${markdown(ctx, resource.documentation)}${settings}${capabilities(ctx, resource)}`;
}

function capabilities(ctx: Context, owner: Capabilities): Html {
  const rows = (items: JsonObject[] | undefined, cells: (item: JsonObject) => unknown[]): unknown[][] =>
    objectsIn(items).map((item) => [...cells(item), expectation(item), inlineMarkdown(ctx, item.documentation)]);
  const tableOf = (headings: string[], body: unknown[][]): Html =>
    stackingTable([...headings, "Expectation", "Documentation"], body);
  const interactions = objectsIn(owner.interaction);
  const explained = interactions.some(({ documentation }) => documentation);
  const inBrief = join(
    interactions.map((each) => html`<span class="unbroken">${code(each.code)} ${expectation(each)}</span>`),
    " ",
  );
  const combinations = extensionsOf(owner, "capabilitystatement-search-parameter-combination").map((combination) => {
    const optional = extensionValues(combination, "optional").map(
      (name) => html`${code(name)} <small>(${label("optional")})</small>`,
    );
    return [
      join([...extensionValues(combination, "required").map(code), ...optional], " + "),
      expectation(combination),
    ];
  });
  return html`${[
    explained
      ? tableOf(
          ["Interaction"],
          rows(owner.interaction, (each) => [code(each.code)]),
        )
      : facts([["Interactions", inBrief]]),
    tableOf(
      ["Search parameter", "Type"],
      rows(owner.searchParam, ({ name, definition, type }) => [
        canonicalLink(ctx, definition, "SearchParameter", code(name)),
        searchTypeLink(ctx, type),
      ]),
    ),
    tableOf(["Combination of parameters"], combinations),
    tableOf(
      ["Operation"],
      rows(owner.operation, ({ name, definition }) => [
        canonicalLink(ctx, definition, "OperationDefinition", code(`$${name}`)),
      ]),
    ),
  ]}`;
}

function messaging(ctx: Context, { documentation, endpoint, reliableCache, supportedMessage }: Messaging): Html {
  const endpoints = objectsIn(endpoint).map(({ protocol, address }) =>
    phrase("{address} by {protocol}", { address: code(address), protocol: dataValue(ctx, protocol) }),
  );
  const messages = objectsIn(supportedMessage).map(({ mode, definition }) => [mode, canonicalLink(ctx, definition)]);
  const settings = facts([
    ["Endpoints", list(endpoints)],
    ["Reliable cache", reliableCache !== undefined && label("{n} minutes", { n: reliableCache })],
  ]);
  return html`${markdown(ctx, documentation)}${settings}${table(["Mode", "Message"], messages)}`;
}
