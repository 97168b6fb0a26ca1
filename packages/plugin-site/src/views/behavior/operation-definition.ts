import type { Context } from "@fcc/core";
import { extensionValues, type JsonObject, objectsIn, type Resource, textsIn } from "@fcc/fhir";
import { code, list, type Row } from "../../html/blocks.ts";
import { canonicalLink, typeLink } from "../../html/links.ts";
import { inlineMarkdown, markdown } from "../../html/safe-markdown.ts";
import { type Html, html, join } from "../../html/template.ts";
import {
  cardinality,
  details,
  searchTypeLink,
  stackingTable,
  strengthBadge,
  typeLinks,
  valueSetLink,
  yesOrNo,
} from "../shared/markup.ts";
import { flatten } from "../shared/nesting.ts";
import type { View } from "../view.ts";

interface Parameter extends JsonObject {
  binding?: { strength?: string; valueSet?: string };
  part?: Parameter[];
}

interface OperationDefinition extends Resource {
  parameter?: Parameter[];
  overload?: JsonObject[];
}

export const operationDefinitionView: View<OperationDefinition> = (operation, ctx) => {
  const parameters = objectsIn(operation.parameter);
  const overloads = objectsIn(operation.overload).map(({ parameterName, comment }) =>
    join([code(`(${textsIn(parameterName).join(", ")})`), comment], " "),
  );
  const urls = urlsOf(operation);
  const usage = html`${urls.length > 0 && html`<pre>${urls.join("\n")}</pre>`}${markdown(ctx, operation.comment)}`;
  return {
    facts: [
      ["Resources", typeLinks(ctx, operation.resource)],
      ["Affects state", yesOrNo(operation.affectsState)],
      ["Based on", canonicalLink(ctx, operation.base, "OperationDefinition")],
      ["Input profile", canonicalLink(ctx, operation.inputProfile, "StructureDefinition")],
      ["Output profile", canonicalLink(ctx, operation.outputProfile, "StructureDefinition")],
    ],
    sections: [
      { id: "invocation", title: "Invocation", body: usage },
      {
        id: "in",
        title: "Input parameters",
        body: parameterTable(
          ctx,
          parameters.filter(({ use }) => use !== "out"),
        ),
      },
      {
        id: "out",
        title: "Output parameters",
        body: parameterTable(
          ctx,
          parameters.filter(({ use }) => use === "out"),
        ),
      },
      { id: "overloads", title: "Overloads", body: list(overloads) },
    ],
  };
};

function urlsOf({ kind, code, system, type, instance, resource }: OperationDefinition): string[] {
  const types = textsIn(resource).map((name) => (name === "Resource" ? "[type]" : name));
  const levels = [
    ...(system ? ["[base]"] : []),
    ...(type ? types.map((name) => `[base]/${name}`) : []),
    ...(instance ? types.map((name) => `[base]/${name}/[id]`) : []),
  ];
  return levels.map((level) => (kind === "query" ? `${level}?_query=${code}` : `${level}/$${code}`));
}

function parameterTable(ctx: Context, parameters: Parameter[]): Html {
  const rows = flatten(parameters, ({ part }) => objectsIn(part)).map(({ item, depth }): Row => {
    const { name, min, max, type, binding } = item;
    const allowed = [...textsIn(item.allowedType), ...extensionValues(item, "operationdefinition-allowed-type")];
    const targets = join(
      textsIn(item.targetProfile).map((url) => typeLink(ctx, url)),
      " | ",
    );
    const more = details([
      ["Binding", binding && html`${valueSetLink(ctx, binding.valueSet)} ${strengthBadge(binding.strength)}`],
      ["Allowed types", typeLinks(ctx, allowed)],
      ["Search type", searchTypeLink(ctx, item.searchType)],
      ["Only at level", join(textsIn(item.scope))],
    ]);
    const types = html`${typeLinks(ctx, type)}${targets.text && html`<wbr>(${targets})`}`;
    return {
      depth,
      cells: [code(name), cardinality(min, max), types, [inlineMarkdown(ctx, item.documentation), more]],
    };
  });
  return stackingTable(["Name", "Card.", "Type", "Documentation"], rows);
}
