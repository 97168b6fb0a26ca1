import { choiceValue, isObject, type JsonObject, objectsIn, type Resource } from "@fcc/fhir";
import { code, table } from "../../html/blocks.ts";
import { html } from "../../html/template.ts";
import { flatten } from "../shared/nesting.ts";
import { dataValue } from "../shared/value.ts";
import { linkedSource } from "../source/source.ts";
import type { View } from "../view.ts";
import { narrativeOf } from "./bundle.ts";

/** Parameters have no narrative, so each is a row, with its parts below it. */
export const parametersView: View = ({ parameter }, ctx) => {
  const all = flatten(objectsIn(parameter as JsonObject[] | undefined), ({ part }) =>
    objectsIn(part as JsonObject[] | undefined),
  );
  const rows = all.map(({ item, depth }) => {
    const resource = isObject(item.resource) ? (item.resource as Resource) : undefined;
    const value = resource
      ? (narrativeOf(resource) ?? linkedSource(ctx, resource, "json"))
      : dataValue(ctx, choiceValue(item, "value"));
    return { depth, cells: [code(item.name), value] };
  });
  return {
    sections: [
      {
        id: "parameters",
        title: "Parameters",
        body: html`${rows.length > 0 && html`<div class="parameters">${table(["Name", "Value"], rows)}</div>`}`,
      },
    ],
  };
};
