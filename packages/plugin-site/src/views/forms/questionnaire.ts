import { type Context, label } from "@fcc/core";
import { choiceValue, extensionValue, type JsonObject, objectsIn, type Resource } from "@fcc/fhir";
import { badge, code, type Fact, list, type Row } from "../../html/blocks.ts";
import { type Html, html, join, phrase } from "../../html/template.ts";
import { coding } from "../shared/codes.ts";
import { canonicalLinks, details, stackingTable, typeLinks, valueSetLink } from "../shared/markup.ts";
import { flatten } from "../shared/nesting.ts";
import { dataValue } from "../shared/value.ts";
import type { View } from "../view.ts";
import { answerValueSet, form } from "./form.ts";

interface Item extends JsonObject {
  code?: JsonObject[];
  enableWhen?: JsonObject[];
  answerOption?: JsonObject[];
  initial?: JsonObject[];
  item?: Item[];
}

type Questionnaire = Resource & { item?: Item[] };

const sdc = "http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-";
const anchorOf = (linkId: unknown): string =>
  `item.${String(linkId).replace(/[^\w.-]/g, (other) => `_${other.charCodeAt(0)}`)}`;

export const questionnaireView: View<Questionnaire> = (questionnaire, ctx) => {
  const items = flatten(objectsIn(questionnaire.item), ({ item }) => objectsIn(item));
  const byLinkId = Map.groupBy(items, ({ item }) => item.linkId);
  const question = (linkId: unknown): Html =>
    byLinkId.has(linkId) ? html`<a href="#${anchorOf(linkId)}">${code(linkId)}</a>` : code(linkId);
  const rows = items.map(({ item, depth }): Row => {
    const text = join([item.prefix, item.text ?? objectsIn(item.code)[0]?.display], " ");
    const min = extensionValue(item, "questionnaire-minOccurs") ?? (item.required ? 1 : 0);
    const max = extensionValue(item, "questionnaire-maxOccurs") ?? (item.repeats ? "*" : 1);
    const marks = [
      item.readOnly && badge(label("read-only")),
      extensionValue(item, "questionnaire-hidden") && badge(label("hidden")),
    ];
    return {
      id:
        item.linkId !== undefined && byLinkId.get(item.linkId)?.[0]?.item === item ? anchorOf(item.linkId) : undefined,
      depth,
      cells: [
        html`${item.type === "group" ? html`<b>${text}</b>` : text}<div class="detail">${code(item.linkId)}</div>`,
        item.type !== "display" && `${min}..${max}`,
        join([item.type, ...marks], " "),
        details([["Enabled when", conditions(ctx, item, question)], ...answerRules(ctx, item, questionnaire)]),
      ],
    };
  });
  return {
    facts: [
      ["Subject", typeLinks(ctx, questionnaire.subjectType)],
      ["Derived from", canonicalLinks(ctx, questionnaire.derivedFrom)],
      ["Codes", dataValue(ctx, questionnaire.code)],
    ],
    sections: [
      { id: "tree", title: "Items", body: stackingTable(["Item", "Card.", "Type", "Details"], rows) },
      { id: "form", title: "Form", body: form(ctx, questionnaire) },
    ],
  };
};

const expressionOf = (item: Item, name: string): Html =>
  code((extensionValue(item, sdc + name) as JsonObject | undefined)?.expression);

function conditions(ctx: Context, item: Item, question: (linkId: unknown) => Html): Html {
  const all = objectsIn(item.enableWhen).map((condition) => {
    const answer = choiceValue(condition, "answer");
    if (condition.operator === "exists")
      return phrase(answer === false ? "{question} is not answered" : "{question} is answered", {
        question: question(condition.question),
      });
    return html`${question(condition.question)} ${condition.operator} ${dataValue(ctx, answer)}`;
  });
  return join(
    [...all, expressionOf(item, "enableWhenExpression")],
    ` ${label(item.enableBehavior === "any" ? "or" : "and")} `,
  );
}

function answerRules(ctx: Context, item: Item, questionnaire: Questionnaire): Fact[] {
  const options = objectsIn(item.answerOption).map((option) =>
    join([dataValue(ctx, choiceValue(option, "value")), option.initialSelected && badge(label("selected"))], " "),
  );
  const extension = (name: string): Html => dataValue(ctx, extensionValue(item, name));
  return [
    ["Options", list(options)],
    ["Options", item.answerValueSet && listedAnswers(ctx, item.answerValueSet, questionnaire)],
    ["Other answers", item.answerConstraint],
    [
      "Initial",
      [
        dataValue(
          ctx,
          objectsIn(item.initial).map((each) => choiceValue(each, "value")),
        ),
        expressionOf(item, "initialExpression"),
      ],
    ],
    ["Calculated", expressionOf(item, "calculatedExpression")],
    ["Unit", extension("questionnaire-unit")],
    ["Minimum", extension("minValue")],
    ["Maximum", extension("maxValue")],
    ["Max length", item.maxLength],
    ["Code", dataValue(ctx, item.code)],
    ["Definition", code(item.definition)],
  ];
}

/** A contained value set has no page, so its codes are listed. */
function listedAnswers(ctx: Context, canonical: unknown, questionnaire: Questionnaire): Html {
  const expansion = String(canonical).startsWith("#") ? answerValueSet(ctx, canonical, questionnaire) : undefined;
  if (!expansion?.complete || expansion.codes.length > 50) return valueSetLink(ctx, canonical);
  return list(expansion.codes.map((each) => coding(ctx, each)));
}
