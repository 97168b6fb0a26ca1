import { extensionsOf, extensionValue, extensionValues, objectsIn } from "@fcc/fhir";
import { compactExpression, missingFrom, pairBy } from "../sameness.ts";
import type { Rule } from "./pair.ts";

const bound = (max: number): string => (max === Infinity ? "*" : String(max));

export const cardinality: Rule = ({ old, now, found }) => {
  const range = `from ${old.min}..${bound(old.max)} to ${now.min}..${bound(now.max)}`;
  if (now.min !== old.min) {
    const lead = old.min === 0 ? "It is now required" : now.min === 0 ? "It is now optional" : "Its minimum changed";
    found("cardinality", now.min > old.min ? "breaking" : "loosening", `${lead}: ${range}.`, "min", now.min);
  }
  if (now.max !== old.max) {
    const lead = now.max === 0 ? "It is now prohibited" : old.max === 0 ? "It is now allowed" : "Its maximum changed";
    found("cardinality", now.max < old.max ? "breaking" : "loosening", `${lead}: ${range}.`, "max", bound(now.max));
  }
  // Only a logical model can do this. A profile never changes what its base made a list.
  if (
    old.parent &&
    old.max > 0 &&
    now.max > old.max &&
    old.element.base &&
    now.element.base &&
    old.repeats !== now.repeats
  )
    found("cardinality", "breaking", "It is now a list in JSON.", "max", "list");
};

export const flags: Rule = ({ old, now, found }) => {
  const [before, after] = [old.element, now.element];
  if (!before.mustSupport && after.mustSupport)
    found("must-support", "breaking", "It is now must-support.", "mustSupport");
  if (before.mustSupport && !after.mustSupport)
    found("must-support", "loosening", "It is no longer must-support.", "mustSupport");
  if (Boolean(before.isModifier) !== Boolean(after.isModifier))
    found(
      "modifier",
      "breaking",
      `It is ${after.isModifier ? "now" : "no longer"} a modifier.`,
      "isModifier",
      after.isModifier,
    );
};

export const obligations: Rule = ({ old, now, found }) => {
  const [before = [], after = []] = [old, now].map(({ element }) =>
    ["obligation", "http://hl7.org/fhir/tools/StructureDefinition/obligation"]
      .flatMap((url) => extensionsOf(element, url))
      .flatMap((obligation) => {
        const actors = extensionValues(obligation, "actor").map((actor) => ` for ${String(actor).split("|")[0]}`);
        const filter = extensionValue(obligation, "filter");
        return extensionValues(obligation, "code").flatMap((code) =>
          (actors.length > 0 ? actors : [""]).map((actor) => `${code}${actor}${filter ? ` where ${filter}` : ""}`),
        );
      }),
  );
  for (const duty of missingFrom(before, after))
    found(
      "obligation",
      duty.startsWith("SHALL") ? "breaking" : "addition",
      `It has a new obligation: ${duty}.`,
      "extension",
      duty,
    );
  for (const duty of missingFrom(after, before))
    found("obligation", "loosening", `The obligation ${duty} is removed.`, "extension", duty);
};

export const invariants: Rule = ({ old, now, found }) => {
  const [before = [], after = []] = [old, now].map(({ element }) =>
    objectsIn(element.constraint).map((rule) => ({
      ...rule,
      test: compactExpression(rule.expression ?? rule.human),
      isError: rule.severity !== "warning" && rule.severity !== "guideline",
    })),
  );
  // An invariant that only has a new key is the same invariant.
  const byTest = pairBy(before, after, ({ test, isError }) => `${isError} ${test}`);
  const { added, removed, kept } = pairBy(byTest.removed, byTest.added, ({ key }) => key);
  for (const { key, human, isError, test } of added) {
    const message = `It has a new ${isError ? "invariant" : "warning"}, ${key}: ${human ?? test}`;
    found("invariant", isError ? "breaking" : "addition", message.replace(/\.?\s*$/, "."), "constraint", [key, test]);
  }
  for (const { key } of removed) found("invariant", "loosening", `The invariant ${key} is removed.`, "constraint", key);
  for (const [was, { key, expression, isError, test }] of kept) {
    const message =
      was.test === test || (was.isError && !isError)
        ? `The invariant ${key} is now ${isError ? "an error" : "only a warning"}.`
        : `The invariant ${key} is now: ${expression}`;
    found("invariant", isError ? "breaking" : was.isError ? "loosening" : "addition", message, "constraint", [
      key,
      test,
    ]);
  }
};
