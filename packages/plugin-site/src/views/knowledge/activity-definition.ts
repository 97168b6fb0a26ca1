import { label } from "@fcc/core";
import { objectsIn } from "@fcc/fhir";
import { badge, code, type Fact, facts, list } from "../../html/blocks.ts";
import { canonicalLink, typeLink } from "../../html/links.ts";
import { join } from "../../html/template.ts";
import { stackingTable } from "../shared/markup.ts";
import { expression, readable, readableChoice } from "../shared/readable.ts";
import type { View } from "../view.ts";
import { artifactFacts, participants, relatedSection } from "./artifact.ts";

export const activityDefinitionView: View = (activity, ctx) => {
  const shown = (title: string, name: string): Fact => [title, readableChoice(ctx, activity, name)];
  const kind = typeof activity.kind === "string" && typeLink(ctx, activity.kind);
  const values = objectsIn(activity.dynamicValue).map((each) => [code(each.path), expression(ctx, each.expression)]);
  const request = facts([
    ["Makes", join([kind, activity.doNotPerform === true && badge(label("do not perform"), "error")], " ")],
    ["Profile", canonicalLink(ctx, activity.profile)],
    shown("Code", "code"),
    shown("Intent", "intent"),
    shown("Priority", "priority"),
    shown("Timing", "timing"),
    shown("As needed", "asNeeded"),
    shown("Location", "location"),
    ["Participants", participants(ctx, activity.participant)],
    shown("Product", "product"),
    shown("Quantity", "quantity"),
    ["Dosage", list(objectsIn(activity.dosage).map((dosage) => readable(ctx, dosage.text ?? dosage)))],
    shown("Body site", "bodySite"),
    shown("Specimens", "specimenRequirement"),
    shown("Input", "observationRequirement"),
    shown("Output", "observationResultRequirement"),
    ["Transform", canonicalLink(ctx, activity.transform)],
  ]);
  return {
    facts: artifactFacts(ctx, activity),
    sections: [
      { id: "activity", title: "Activity", body: request },
      { id: "dynamic-values", title: "Calculated values", body: stackingTable(["Element", "Expression"], values) },
      relatedSection(ctx, activity),
    ],
  };
};
