import { type Context, label } from "@fcc/core";
import { extensionValue, type JsonObject, objectsIn } from "@fcc/fhir";
import { type Fact, facts, list } from "../../html/blocks.ts";
import { inlineMarkdown, markdown } from "../../html/safe-markdown.ts";
import { type Html, html, isBlank, join } from "../../html/template.ts";
import { conceptOf } from "../shared/codes.ts";
import { canonicalLinks, headed, stackingTable } from "../shared/markup.ts";
import { expression, readable, readableChoice } from "../shared/readable.ts";
import type { View } from "../view.ts";
import { artifactFacts, relatedSection } from "./artifact.ts";

/** A concept's name alone: a measure's codes come from a few systems that every reader knows. */
function nameOf(ctx: Context, concepts: unknown): Html {
  const names = objectsIn(concepts).map(({ text, coding }) => {
    const [first = {}] = objectsIn(coding);
    return text ?? first.display ?? conceptOf(ctx, first.system, first.code)?.display ?? first.code;
  });
  return join(names);
}

/** R4 has these on a group only as extensions of HL7's Quality Measure guides. */
function scoringOf(ctx: Context, holder: JsonObject): Fact[] {
  const of = (name: string, extension = name): unknown =>
    holder[name] ??
    extensionValue(holder, `http://hl7.org/fhir/us/cqfmeasures/StructureDefinition/cqfm-${extension}`) ??
    extensionValue(holder, `http://hl7.org/fhir/uv/cqm/StructureDefinition/cqm-${extension}`);
  return [
    ["Scoring", nameOf(ctx, [of("scoring"), of("compositeScoring")])],
    ["Unit", readable(ctx, of("scoringUnit"))],
    ["Population basis", readable(ctx, of("basis", "populationBasis"))],
    ["Improvement", nameOf(ctx, of("improvementNotation"))],
    ["Rate aggregation", inlineMarkdown(ctx, of("rateAggregation"))],
  ];
}

function criteriaTable(ctx: Context, heading: string, parts: JsonObject[]): Html {
  const rows = parts.map((part) => {
    const name = nameOf(ctx, [part.code, part.usage].flat());
    const components = objectsIn(part.component).map((each) =>
      join([nameOf(ctx, each.code), inlineMarkdown(ctx, each.description), expression(ctx, each.criteria)], ": "),
    );
    const criteria = [expression(ctx, part.criteria), readable(ctx, part.groupDefinition), list(components)];
    return [isBlank(name) ? (part.linkId ?? part.id) : name, criteria, inlineMarkdown(ctx, part.description)];
  });
  return stackingTable([heading, "Criteria", "Description"], rows);
}

export const measureView: View = (measure, ctx) => {
  const groups = objectsIn(measure.group).map((group, at, all) => {
    const name = nameOf(ctx, group.code);
    const body = html`${markdown(ctx, group.description)}
      ${facts([["Type", nameOf(ctx, group.type)], ["Subject", readableChoice(ctx, group, "subject")], ...scoringOf(ctx, group), ["Logic", canonicalLinks(ctx, group.library)]])}
      ${criteriaTable(ctx, "Population", objectsIn(group.population))}${criteriaTable(ctx, "Stratifier", objectsIn(group.stratifier))}`;
    if (all.length === 1 && isBlank(name)) return body;
    return headed(isBlank(name) ? html`${label("Group {n}", { n: at + 1 })}` : name, body);
  });
  const terms = [
    ...[measure.definition ?? []].flat().map((text) => inlineMarkdown(ctx, text)),
    ...objectsIn(measure.term).map((term) =>
      join([readable(ctx, term.code), inlineMarkdown(ctx, term.definition)], ": "),
    ),
  ];
  const prose = (title: string, name: string): Fact => [title, inlineMarkdown(ctx, measure[name])];
  const background = facts([
    prose("Rationale", "rationale"),
    prose("Recommendation", "clinicalRecommendationStatement"),
    prose("Guidance", "guidance"),
    prose("Risk adjustment", "riskAdjustment"),
    ["Definitions", list(terms)],
    prose("Disclaimer", "disclaimer"),
  ]);
  return {
    facts: [...scoringOf(ctx, measure), ...artifactFacts(ctx, measure)],
    sections: [
      { id: "populations", title: "Populations", body: html`${groups}` },
      {
        id: "supplemental-data",
        title: "Supplemental data",
        body: criteriaTable(ctx, "Use", objectsIn(measure.supplementalData)),
      },
      { id: "background", title: "Background", body: background },
      relatedSection(ctx, measure),
    ],
  };
};
