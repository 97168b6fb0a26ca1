import { type Context, defineTask, label } from "@fcc/core";
import { type Designation, objectsIn, splitCanonical, textsIn, type ValueSet, type ValueSetInclude } from "@fcc/fhir";
import { badge, code, counted, type Fact, note, table } from "../../html/blocks.ts";

import { type Html, html, join, phrase } from "../../html/template.ts";
import { conceptDefinition, conceptLink, conceptOf, systemLink } from "../shared/codes.ts";
import { details, stackingTable, valueSetLink, yesOrNo } from "../shared/markup.ts";
import type { View } from "../view.ts";

/** The most codes of an expansion that a page lists, as with the IG Publisher. */
const mostShown = 1000;

const operators = new Map([
  ["=", "is"],
  ["is-a", "is or descends from"],
  ["descendent-of", "descends from"],
  ["descendent-leaf", "is a leaf under"],
  ["child-of", "is a child of"],
  ["is-not-a", "neither is nor descends from"],
  ["generalizes", "is or is an ancestor of"],
  ["regex", "matches"],
  ["in", "is in"],
  ["not-in", "is not in"],
]);

export const valueSetView: View<ValueSet> = (valueSet, ctx) => {
  const { compose } = valueSet;
  return {
    facts: [
      ["Immutable", yesOrNo(valueSet.immutable)],
      ["Inactive codes", typeof compose?.inactive === "boolean" && label(compose.inactive ? "Included" : "Left out")],
      ["Locked to", compose?.lockedDate],
    ],
    sections: [
      {
        id: "cld",
        title: "Definition",
        body: html`<span id="definition"></span>
          ${objectsIn(compose?.include).map((rule) => describeRule(ctx, rule, badge(label("include"), "good")))}
          ${objectsIn(compose?.exclude).map((rule) => describeRule(ctx, rule, badge(label("exclude"), "error")))}
          ${!compose && html`<p>${label("It has no rules.")}</p>`}`,
      },
      { id: "expansion", title: "Expansion", body: expansion(ctx, valueSet) },
    ],
  };
};

export function designationLines(designations: Designation[] | undefined): Html {
  const kindOf = ({ language, use }: Designation): string =>
    [language, use?.display ?? use?.code].filter(Boolean).join(", ");
  return details(
    objectsIn(designations).map((designation): Fact => [kindOf(designation) || "Also", designation.value]),
  );
}

function describeRule(ctx: Context, rule: ValueSetInclude, kind: Html): Html {
  const { system, version } = rule;
  const concepts = objectsIn(rule.concept);
  const imports = join(
    textsIn(rule.valueSet).map((url) => valueSetLink(ctx, url)),
    ` ${label("and in")} `,
  );
  const filters = objectsIn(rule.filter).map(({ property, op, value }) => {
    if (op === "exists")
      return phrase(String(value) === "false" ? "{name} is absent" : "{name} is present", { name: code(property) });
    const isConcept = property === "concept" && !["regex", "in", "not-in"].includes(op);
    const display = isConcept && conceptOf(ctx, system, value)?.display;
    const target = isConcept ? conceptLink(ctx, system, value) : code(value);
    return html`${code(property)} ${label(operators.get(op) ?? op)} ${target}${display && html` (${display})`}`;
  });
  const which = concepts.length > 0 ? counted(concepts.length, "code") : label("All codes");
  const sentence = join(
    [
      system
        ? phrase("{codes} from {system}", { codes: which, system: systemLink(ctx, system, version) })
        : phrase("{part} in {whole}", { part: which, whole: imports }),
      filters.length > 0 && phrase("where {filters}", { filters: join(filters, ` ${label("and")} `) }),
      system && rule.valueSet && phrase("that are also in {valueSets}", { valueSets: imports }),
    ],
    " ",
  );
  const rows = concepts.map(({ code, display, designation }) => [
    conceptLink(ctx, system, code),
    [display ?? conceptOf(ctx, system, code)?.display, designationLines(designation)],
  ]);
  return html`<p>${kind} ${sentence}</p>${table(["Code", "Display"], rows)}`;
}

/** An expansion is in the guide's own language. The value set, or else the code system, may have the reader's. */
function displayTranslator(
  ctx: Context,
  { compose }: ValueSet,
): (system: unknown, code: string, display?: string) => unknown {
  if (ctx.language === ctx.config.language) return (_system, _code, display) => display;
  const listed = new Map(
    objectsIn(compose?.include).flatMap(({ system, concept }) =>
      objectsIn(concept).map((it) => [`${system} ${it.code}`, it]),
    ),
  );
  return (system, code, display) => {
    for (const concept of [listed.get(`${system} ${code}`), conceptOf(ctx, system, code)]) {
      const designations = objectsIn(concept?.designation);
      const own = designations.find(({ language }) => language === ctx.language);
      // Where a translation has become the display, the original is a designation.
      if (own || designations.some(({ value }) => value === display)) return own?.value ?? concept?.display ?? display;
    }
    return display;
  };
}

/** What the site lists of a value set's codes, and how many there are. Its page and `expansions.json` share the work. */
export const listedCodes = defineTask("site:listed-codes", (ctx, key) => {
  const valueSet = ctx.transformed(key) as ValueSet | undefined;
  const { codes = [], codeSystems = [], complete = false, reason } = (valueSet && ctx.expand(valueSet)) ?? {};
  const versions = new Map<string | undefined, string | undefined>();
  for (const { system, version } of codes) versions.getOrInsert(system, version);
  const systems = [...versions].map(([system, version]) => ({ system, version }));
  return { codes: codes.slice(0, mostShown), total: codes.length, systems, codeSystems, complete, reason };
});

function expansion(ctx: Context, valueSet: ValueSet): Html {
  const listed = ctx.get(listedCodes, `ValueSet/${valueSet.id}`);
  const { codes: shown, total, codeSystems, complete, reason } = listed;
  if (!complete && total === 0) return note(html`${label("Its codes cannot be listed here.")} ${reason}`);
  const systems = new Map(listed.systems.map(({ system, version }) => [system, systemLink(ctx, system, version)]));
  const inLanguage = displayTranslator(ctx, valueSet);
  const rows = shown.map(({ system, code, display, abstract, inactive }) => [
    conceptLink(ctx, system, code),
    join(
      [
        inLanguage(system, code, display),
        abstract && badge(label("abstract")),
        inactive && badge(label("inactive"), "warning"),
      ],
      " ",
    ),
    systems.size > 1 && systems.get(system),
    conceptDefinition(ctx, system, code),
  ]);
  const sources = codeSystems
    .map(splitCanonical)
    .map(({ url, version }) =>
      join([systemLink(ctx, url, version), !version && html`<small>${label("no version stated")}</small>`], " "),
    );
  const number = counted(total, "code");
  const count =
    systems.size === 1 ? phrase("{codes} from {system}", { codes: number, system: [...systems.values()] }) : number;
  const cut =
    total > shown.length && ` ${label("The first {count} are shown.", { count: counted(shown.length, "code") })}`;
  return html`<p>${phrase(complete ? "It has {count}." : "It has at least {count}.", { count })}${cut}</p>
    ${!complete && note(html`${label("This list is not complete.")} ${reason}`, "warning")}
    ${details([["Expanded from", join(sources, "; ")]])}${stackingTable(["Code", "Display", "System", "Definition"], rows)}`;
}
