import { label } from "@fcc/core";
import { objectsIn, textsIn } from "@fcc/fhir";
import { badge, code, type Row } from "../../html/blocks.ts";
import { canonicalPage, link } from "../../html/links.ts";
import { inlineMarkdown, markdown } from "../../html/safe-markdown.ts";
import { type Html, html, join } from "../../html/template.ts";
import { canonicalLinks, details, stackingTable } from "../shared/markup.ts";
import { readable, urlLink } from "../shared/readable.ts";
import type { View } from "../view.ts";

export const actorDefinitionView: View = (actor, ctx) => ({
  facts: [
    ["Type", actor.type],
    ["Category", readable(ctx, actor.category)],
    ["Derived from", canonicalLinks(ctx, [actor.derivedFrom, actor.baseDefinition].flat())],
    ["Capabilities", canonicalLinks(ctx, actor.capabilities)],
    ["See also", join(textsIn(actor.reference).map((url) => urlLink(ctx, url)))],
  ],
  sections: [{ id: "documentation", title: "Documentation", body: markdown(ctx, actor.documentation) }],
});

export const requirementsView: View = (requirements, ctx) => {
  const statements = objectsIn(requirements.statement);
  const byKey = Map.groupBy(statements, ({ key }) => key);
  const urls = (value: unknown): Html => join(textsIn(value).map((url) => urlLink(ctx, url)));
  /** A key, which R6 pairs with the Requirements that has it. */
  const statementLink = (value: unknown, isInBase: boolean): Html => {
    const { key = value, reference } = objectsIn(value)[0] ?? {};
    const bases = textsIn(reference ?? (isInBase || !byKey.has(key) ? requirements.derivedFrom : []));
    const holder = bases.find((url) => objectsIn(ctx.resolve(url)?.statement).some((it) => it.key === key));
    const page = holder ? canonicalPage(ctx, holder) : byKey.has(key) && !isInBase ? "" : undefined;
    return link(page === undefined ? undefined : `${page}#${key}`, code(key));
  };
  const rows = statements.map((statement): Row => {
    const { key, conformance, conditionality } = statement;
    const verbs = textsIn(conformance).map((verb) =>
      badge(verb.replace("-", " "), verb.startsWith("SHALL") ? "error" : verb === "MAY" ? "neutral" : "warning"),
    );
    return {
      id: typeof key === "string" && byKey.get(key)?.[0] === statement ? key : undefined,
      cells: [
        html`${code(key)}${statement.label !== key && statement.label && html`<div>${statement.label}</div>`}`,
        join([...verbs, conditionality === true && badge(label("conditional"))], " "),
        html`${inlineMarkdown(ctx, statement.requirement)}${details([
          ["Derived from", statementLink(statement.derivedFrom, true)],
          ["Part of", statementLink(statement.parent ?? statement.partOf, false)],
          ["Satisfied by", urls(statement.satisfiedBy)],
          ["See also", urls(statement.reference)],
          ["Source", readable(ctx, statement.source)],
        ])}`,
      ],
    };
  });
  return {
    facts: [
      [
        "Actors",
        canonicalLinks(ctx, [requirements.actor, objectsIn(requirements.actor).map((it) => it.reference)].flat()),
      ],
      ["Derived from", canonicalLinks(ctx, requirements.derivedFrom)],
      ["See also", urls(requirements.reference)],
    ],
    sections: [
      { id: "statements", title: "Statements", body: stackingTable(["Key", "Conformance", "Requirement"], rows) },
    ],
  };
};
