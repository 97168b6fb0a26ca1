import { type JsonObject, objectsIn, type Resource, textsIn } from "@fcc/fhir";
import { code, facts, table } from "../../html/blocks.ts";
import { canonicalLink } from "../../html/links.ts";
import { html, join } from "../../html/template.ts";
import { searchTypeLink, typeLinks, yesOrNo } from "../shared/markup.ts";
import type { View } from "../view.ts";
import { expectation, expectedCodes } from "./expectation.ts";

export const searchParameterView: View<Resource & { component?: JsonObject[] }> = (parameter, ctx) => {
  const allowed = (name: string): unknown => join([yesOrNo(parameter[name]), expectation(parameter[`_${name}`])], " ");
  const requests = textsIn(parameter.base).map((base) => {
    const type = base === "Resource" || base === "DomainResource" ? "[type]" : base;
    return `GET [base]/${type}?${parameter.code}=[${parameter.type}]`;
  });
  const definition = facts([
    ["Code", code(parameter.code)],
    ["Searches", typeLinks(ctx, parameter.base)],
    ["Type", searchTypeLink(ctx, parameter.type)],
    ["Expression", code(parameter.expression)],
    ["Only where", code(parameter.constraint)],
    ["XPath", code(parameter.xpath)],
    ["Processing", parameter.processingMode ?? parameter.xpathUsage],
    ["Targets", typeLinks(ctx, parameter.target)],
    ["Several values (or)", allowed("multipleOr")],
    ["Repeats (and)", allowed("multipleAnd")],
    ["Comparators", expectedCodes(parameter, "comparator")],
    ["Modifiers", expectedCodes(parameter, "modifier")],
    ["Chains", expectedCodes(parameter, "chain")],
  ]);
  const components = objectsIn(parameter.component).map(({ definition, expression }) => [
    canonicalLink(ctx, definition, "SearchParameter"),
    code(expression),
  ]);
  const usage = parameter.code && requests.length > 0 ? html`<pre>${requests.join("\n")}</pre>` : "";
  return {
    facts: [["Derived from", canonicalLink(ctx, parameter.derivedFrom, "SearchParameter")]],
    sections: [
      { id: "content", title: "Definition", body: html`${usage}${definition}` },
      { id: "components", title: "Components", body: table(["Parameter", "Expression"], components) },
    ],
  };
};
