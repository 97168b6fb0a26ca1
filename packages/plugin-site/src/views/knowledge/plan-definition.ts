import { type Context, label } from "@fcc/core";
import { choiceValue, type JsonObject, objectsIn, textsIn } from "@fcc/fhir";
import { badge, code, type Fact, list } from "../../html/blocks.ts";
import { canonicalLink } from "../../html/links.ts";
import { inlineMarkdown, markdown } from "../../html/safe-markdown.ts";
import { type Html, html, join } from "../../html/template.ts";
import { details, stackingTable } from "../shared/markup.ts";
import { flatten } from "../shared/nesting.ts";
import { expression, readable, readableChoice } from "../shared/readable.ts";
import type { View } from "../view.ts";
import { artifactFacts, dataList, dynamicValues, participants, relatedList, relatedSection } from "./artifact.ts";

const conditionTitles: Record<string, string> = {
  applicability: "Applies if",
  start: "Starts when",
  stop: "Stops when",
};
const behaviors = ["grouping", "selection", "required", "precheck", "cardinality"];

const oneOrList = (items: Html[]): Html => (items.length > 1 ? list(items) : join(items));
const idOf = (part: JsonObject): unknown => part.linkId ?? part.id;

export const planDefinitionView: View = (plan, ctx) => {
  const all = flatten(objectsIn(plan.action), ({ action }) => objectsIn(action)).map(({ item }) => item);
  const named = Map.groupBy(all.filter(idOf), idOf);
  const anchorOf = (action: JsonObject): string => `action-${all.indexOf(action) + 1}`;
  const actionLink = (id: unknown): Html => {
    const [target] = named.get(id) ?? [];
    return target ? html`<a href="#${anchorOf(target)}">${target.title ?? id}</a>` : code(id);
  };
  const goals = objectsIn(plan.goal);
  const goalName = (id: string): Html => readable(ctx, goals.find((goal) => goal.id === id)?.description ?? id);

  const actions = (siblings: JsonObject[]): Html => {
    const items = siblings.map((action) => {
      const marks = [action.priority, ...behaviors.map((name) => action[`${name}Behavior`])].map((it, at) =>
        badge(it && at === 4 ? label("prechecked: {value}", { value: it }) : it),
      );
      const related = objectsIn(action.relatedAction).map((each) =>
        join([readableChoice(ctx, each, "offset"), each.relationship, actionLink(each.actionId ?? each.targetId)], " "),
      );
      const texts = [...new Set(textsIn([action.title, action.description, action.textEquivalent]))];
      // An action without a title goes by its first text, if that is one line.
      const name = action.title || /^.{1,200}$/.test(texts[0] ?? "") ? texts.shift() : label("Action");
      const title = join([action.prefix, action.title ? name : inlineMarkdown(ctx, name)], " ");
      return html`<li${idOf(action) ? html` id="${anchorOf(action)}"` : ""}><p>${join([html`<b>${title}</b>`, ...marks], " ")}</p>
        ${texts.map((text) => markdown(ctx, text))}
        ${details([...rulesOf(ctx, action, plan), ["Order", oneOrList(related)], ["Goals", join(textsIn(action.goalId).map(goalName))]])}
        ${actions(objectsIn(action.action))}`;
    });
    return html`${items.length > 0 && html`<ol class="steps">${items}</ol>`}`;
  };

  const actors = objectsIn(plan.actor).map((actor) => [
    actor.title,
    participants(ctx, actor.option),
    inlineMarkdown(ctx, actor.description),
  ]);
  return {
    facts: artifactFacts(ctx, plan),
    sections: [
      {
        id: "goals",
        title: "Goals",
        body: stackingTable(
          ["Goal", "Priority", "Details"],
          goals.map((goal) => goalRow(ctx, goal)),
        ),
      },
      { id: "actors", title: "Actors", body: stackingTable(["Name", "Type", "Description"], actors) },
      { id: "actions", title: "Actions", body: actions(objectsIn(plan.action)) },
      relatedSection(ctx, plan),
    ],
  };
};

/** A contained definition has no page, so it is named by what it is. */
function definitionOf(ctx: Context, action: JsonObject, plan: JsonObject): Html {
  const canonical = choiceValue(action, "definition");
  const own = objectsIn(plan.contained).find(({ id }) => `#${id}` === canonical);
  if (!own) return canonicalLink(ctx, canonical);
  const what = readable(ctx, own.title ?? own.description ?? own.code ?? choiceValue(own, "product"));
  return join([own.kind ?? own.resourceType, what, code(canonical)], " · ");
}

function rulesOf(ctx: Context, action: JsonObject, plan: JsonObject): Fact[] {
  const triggers = objectsIn(action.trigger).map((trigger) =>
    join(
      [
        join([trigger.type, code(trigger.name)], " "),
        ...["code", "subscriptionTopic", "timing"].map((name) => readableChoice(ctx, trigger, name)),
        dataList(ctx, trigger.data),
        expression(ctx, trigger.condition),
      ],
      " · ",
    ),
  );
  const conditions = objectsIn(action.condition).map(
    ({ kind, expression: logic }): Fact => [
      Object.hasOwn(conditionTitles, String(kind)) ? (conditionTitles[String(kind)] as string) : "Condition",
      expression(ctx, logic),
    ],
  );
  // R5 wraps each requirement, to give it a title.
  const data = (name: string): Html =>
    dataList(
      ctx,
      objectsIn(action[name]).map((each) => ({ ...each, ...objectsIn(each.requirement)[0] })),
    );
  const shown = (title: string, name: string): Fact => [title, readableChoice(ctx, action, name)];
  return [
    ["Trigger", oneOrList(triggers)],
    ...conditions,
    shown("Timing", "timing"),
    ["Does", join([readable(ctx, action.type), definitionOf(ctx, action, plan)], " · ")],
    shown("Code", "code"),
    shown("Reason", "reason"),
    shown("Subject", "subject"),
    ["Participants", participants(ctx, action.participant)],
    shown("Location", "location"),
    ["Input", data("input")],
    ["Output", data("output")],
    ["Transform", canonicalLink(ctx, action.transform)],
    ["Sets", oneOrList(dynamicValues(ctx, action.dynamicValue))],
    ["Documentation", relatedList(ctx, action.documentation)],
  ];
}

function goalRow(ctx: Context, goal: JsonObject): unknown[] {
  const targets = objectsIn(goal.target).map(
    (target): Fact => [
      "Target",
      join(
        ["measure", "detail", "due"].map((name) => readableChoice(ctx, target, name)),
        " · ",
      ),
    ],
  );
  return [
    readable(ctx, goal.description),
    readable(ctx, goal.priority),
    details([
      ["Category", readable(ctx, goal.category)],
      ["Addresses", readable(ctx, goal.addresses)],
      ["Starts when", readable(ctx, goal.start)],
      ...targets,
      ["Documentation", relatedList(ctx, goal.documentation)],
    ]),
  ];
}
