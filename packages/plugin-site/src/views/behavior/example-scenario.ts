// R5 renamed most of this resource's elements, so each is read under both names.
import { label } from "@fcc/core";
import { choiceValue, type JsonObject, objectsIn } from "@fcc/fhir";
import { badge, code, type Row } from "../../html/blocks.ts";
import { canonicalLink, resourceLink, typeLink } from "../../html/links.ts";
import { inlineMarkdown, markdown } from "../../html/safe-markdown.ts";
import { type Html, html, join } from "../../html/template.ts";
import { canonicalLinks, details, stackingTable } from "../shared/markup.ts";
import { readable } from "../shared/readable.ts";
import type { View } from "../view.ts";

const keyOf = (part: JsonObject): unknown => part.key ?? part.actorId ?? part.resourceId ?? part.versionId;
const titleOf = (part: JsonObject): unknown => part.title ?? part.name ?? keyOf(part);

export const exampleScenarioView: View = (scenario, ctx) => {
  const [actors, instances] = [objectsIn(scenario.actor), objectsIn(scenario.instance)];
  const linkTo = (kind: string, all: JsonObject[], key: unknown): Html => {
    const at = key === undefined ? -1 : all.findIndex((it) => keyOf(it) === key);
    return at < 0 ? code(key) : html`<a href="#${kind}-${at + 1}">${titleOf(all[at] as JsonObject)}</a>`;
  };
  const instanceLinks = (references: unknown): Html =>
    join(
      objectsIn(references).map((it) => {
        const version = it.versionReference ?? it.versionId;
        const shown = linkTo("instance", instances, it.instanceReference ?? it.resourceId);
        return join([shown, version && html`<small>${label("version {version}", { version })}</small>`], " ");
      }),
    );

  const operation = (step: JsonObject, call: JsonObject): Html => {
    const parties = join(
      [call.initiator, call.receiver].map((key) => linkTo("actor", actors, key)),
      " → ",
    );
    const [number, title] = [step.number ?? call.number, call.title ?? call.name];
    const type = objectsIn(call.type)[0]?.code ?? call.type;
    return html`<p>${join([html`<b>${join([!`${title}`.startsWith(`${number}`) && number, title], ". ")}</b>`, badge(type), parties], " ")}</p>
      ${markdown(ctx, call.description)}${details([
        ["Request", instanceLinks(call.request)],
        ["Response", instanceLinks(call.response)],
      ])}`;
  };
  const steps = (all: unknown): Html => {
    const items = objectsIn(all).map((step) => {
      const alternatives = objectsIn(step.alternative).map((it) => process(it, badge(label("alternative"), "accent")));
      return html`<li>${objectsIn(step.operation).map((call) => operation(step, call))}${objectsIn(step.process).map((it) => process(it))}
        ${details([["Workflow", canonicalLinks(ctx, step.workflow)]])}${alternatives}${step.pause === true && html`<p>${badge(label("pause"))}</p>`}`;
    });
    return html`${items.length > 0 && html`<ol class="steps">${items}</ol>`}`;
  };
  const process = (part: JsonObject, mark?: Html): Html =>
    html`<p>${join([html`<b>${part.title}</b>`, mark], " ")}</p>${body(part)}`;
  const body = (part: JsonObject): Html =>
    html`${markdown(ctx, part.description)}${details([
      ["Before", inlineMarkdown(ctx, part.preConditions)],
      ["After", inlineMarkdown(ctx, part.postConditions)],
    ])}${steps(part.step)}`;

  const instanceRows = instances.map((instance, at): Row => {
    const type = objectsIn(instance.structureType)[0]?.code ?? instance.resourceType;
    const content = readable(ctx, instance.content);
    const own = `${type}/${keyOf(instance)}`;
    const versions = objectsIn(instance.version).map(
      (it) =>
        html`<div>${join([code(keyOf(it)), it.title, inlineMarkdown(ctx, it.description), readable(ctx, it.content)], " ")}</div>`,
    );
    return {
      id: `instance-${at + 1}`,
      cells: [
        ctx.entry(own) ? resourceLink(ctx, own, titleOf(instance)) : titleOf(instance),
        join(
          [type && typeLink(ctx, String(type)), canonicalLink(ctx, choiceValue(instance, "structureProfile"))],
          " · ",
        ),
        html`${inlineMarkdown(ctx, instance.description)}${details([
          ["Content", content],
          ["Versions", versions],
          ["Contains", instanceLinks(instance.containedInstance)],
        ])}`,
      ],
    };
  });
  const actorRows = actors.map(
    (actor, at): Row => ({
      id: `actor-${at + 1}`,
      cells: [
        titleOf(actor),
        join([actor.type, canonicalLinks(ctx, actor.definition)], " · "),
        inlineMarkdown(ctx, actor.description),
      ],
    }),
  );
  const processes = objectsIn(scenario.process).map((it) => html`<h3>${it.title ?? label("Process")}</h3>${body(it)}`);
  return {
    facts: [["Workflow", canonicalLinks(ctx, scenario.workflow)]],
    sections: [
      { id: "actors", title: "Actors", body: stackingTable(["Name", "Type", "Description"], actorRows) },
      { id: "processes", title: "Processes", body: html`${processes}` },
      { id: "instances", title: "Instances", body: stackingTable(["Name", "Type", "Description"], instanceRows) },
    ],
  };
};
