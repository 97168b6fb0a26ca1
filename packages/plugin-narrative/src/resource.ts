import { type JsonObject, objectsIn, type Property } from "@fcc/fhir";
import { backboneTable, factsOf, isBackbone, labelFor, shownProperties, valuesOf } from "./elements.ts";
import { labelOf } from "./label.ts";
import type { Scope } from "./scope.ts";
import { summaries } from "./summaries.ts";
import { bullets, factTable, join, plain, tag, text, withDetail } from "./xhtml.ts";

/** What every definition of a guide repeats, and the heading. */
const boilerplate = ["name", "title", "contact", "jurisdiction", "useContext", "copyright", "extension"];

/** A heading, a table of facts, then a section for each repeating backbone element and contained resource. */
export function describeResource(resource: JsonObject, scope: Scope, contained = false): string {
  const type = plain(resource.resourceType);
  const shape = scope.ctx.types.shape(type);
  scope.brief = Boolean(shape?.has("url") && shape.has("publisher"));
  const summary = summaries.get(type);
  const left = new Set([...(scope.brief ? boilerplate : []), ...(summary?.replaces ?? [])]);
  const shown = Object.fromEntries(Object.entries(resource).filter(([key]) => !left.has(key)));
  const { sections = [], facts = [] } = Object.groupBy(shownProperties(shown, shape), (property) =>
    isBackbone(property) && property.repeats ? "sections" : "facts",
  );

  const identity = join([contained && "contained", text(type), text(resource.id)]);
  const label = text(labelOf(resource));
  const parts = [
    tag("p", label ? withDetail(tag("b", label), identity) : tag("b", identity)),
    factTable(factsOf(shown, facts, scope, 0)),
    summary?.write(resource, scope),
    ...sections.map((property) => {
      const body = type.startsWith("Questionnaire") && property.name === "item" ? questions : backboneTable;
      const content = body(resource, property, scope);
      return content && tag("p", tag("b", labelFor(property))) + content;
    }),
  ];
  // A contained resource has no narrative of its own: its container's covers it.
  const inner = contained ? [] : objectsIn(resource.contained);
  return join([...parts, ...inner.map((item) => `<hr/>${describeResource(item, scope, true)}`)], "");
}

/** The items of a form, as an outline of questions with their answers. */
function questions(parent: JsonObject, item: Property, scope: Scope, depth = 0): string {
  if (depth > 40) return "";
  const answerShape = item.shape()?.get("answer")?.shape();
  const lines = objectsIn(parent.item).map((question) => {
    const answers = objectsIn(question.answer);
    const values = answers.flatMap((answer) =>
      shownProperties(answer, answerShape).map(
        (property) => property.name !== "item" && valuesOf(answer, property, scope, 1),
      ),
    );
    const asked = withDetail(
      text(question.text ?? question.linkId),
      text(question.type),
      question.required === true && "required",
    );
    const inner = [...answers, question].map((holder) => questions(holder, item, scope, depth + 1));
    return join([asked, tag("b", join(values, "; "))], " — ") + inner.join("");
  });
  return bullets(lines);
}
