import { label } from "@fcc/core";
import { type JsonObject, objectsIn, textsIn } from "@fcc/fhir";
import { badge, code } from "../../html/blocks.ts";
import { canonicalLink, typeLink } from "../../html/links.ts";
import { inlineMarkdown } from "../../html/safe-markdown.ts";
import { type Html, html, join } from "../../html/template.ts";
import { canonicalLinks, details, roomyTable, stackingTable } from "../shared/markup.ts";
import { readable } from "../shared/readable.ts";
import type { View } from "../view.ts";

const codes = (values: unknown): Html => join(textsIn(values).map(code), " ");

export const subscriptionTopicView: View = (topic, ctx) => {
  const type = (resource: unknown): Html | false => typeof resource === "string" && typeLink(ctx, resource);
  // R6 has one list of triggers, with the filters and shapes inside it.
  const triggers = objectsIn([topic.resourceTrigger, topic.eventTrigger, topic.trigger].flat());
  const inAll = (name: string): JsonObject[] => objectsIn([topic, ...triggers].flatMap((it) => it[name]));
  const triggerRows = triggers.map((trigger) => {
    const [query = {}] = objectsIn(trigger.queryCriteria);
    const both = query.previous && query.current && label(query.requireBoth ? "Both tests" : "Either test");
    return [
      type(trigger.resource),
      join(
        [...textsIn(trigger.supportedInteraction).map((it) => badge(it, "accent")), readable(ctx, trigger.event)],
        " ",
      ),
      html`${inlineMarkdown(ctx, trigger.description)}${details([
        ["Before", code(query.previous)],
        ["On create", query.resultForCreate],
        ["After", code(query.current)],
        ["On delete", query.resultForDelete],
        ["Must pass", both],
        ["FHIRPath", code(trigger.fhirPathCriteria)],
      ])}`,
    ];
  });
  const filters = inAll("canFilterBy").map((filter) => [
    canonicalLink(ctx, filter.filterDefinition, "SearchParameter", code(filter.filterParameter)),
    type(filter.resource),
    codes([filter.comparator, filter.modifier].flat()),
    inlineMarkdown(ctx, filter.description),
  ]);
  const shapes = inAll("notificationShape").map((shape) => [
    type(shape.resource),
    codes(shape.include),
    codes(shape.revInclude),
  ]);
  return {
    facts: [
      ["Derived from", canonicalLinks(ctx, topic.derivedFrom)],
      ["In effect", readable(ctx, topic.effectivePeriod)],
    ],
    sections: [
      { id: "triggers", title: "Triggers", body: stackingTable(["Resource", "Event", "Details"], triggerRows) },
      {
        id: "filters",
        title: "Filters",
        body: stackingTable(["Parameter", "Resource", "Modifiers", "Description"], filters),
      },
      {
        id: "notifications",
        title: "Notifications",
        body: roomyTable(["Resource", "Includes", "Reverse includes"], shapes),
      },
    ],
  };
};
