import { either, extensionValues } from "@fcc/fhir";
import { problems } from "../run/problems.ts";
import type { Rule } from "../run/schema.ts";
import { r5Element, withoutVersion } from "../run/urls.ts";

/** `mustHaveValue` and `valueAlternatives`, which earlier releases write as extensions. */
export const valuePresence: Rule = (schema) => {
  const stated = (name: string): unknown[] =>
    [schema.element[name] ?? extensionValues(schema.element, r5Element(`ElementDefinition.${name}`))].flat();
  const needed = stated("mustHaveValue").includes(true);
  const alternatives = stated("valueAlternatives").map((url) => withoutVersion(String(url)));
  if (!needed && alternatives.length === 0) return undefined;
  return (node, run) => {
    if (node.kind !== "primitive" || node.value !== undefined) return;
    if (!needed && alternatives.some((url) => node.extensions(url).length > 0)) return;
    const instead = needed ? "" : `, or else the extension ${either(alternatives)}`;
    run.report(problems["value-missing"](`"${schema.label}" must have a value${instead}.`), node, schema.origin);
  };
};
