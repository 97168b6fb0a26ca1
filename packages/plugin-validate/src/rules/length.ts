import { extensionValues, show } from "@fcc/fhir";
import { type Node, regexOf } from "@fcc/fhirpath";
import { attachmentSize } from "../datatypes/attachment.ts";
import { problems } from "../run/problems.ts";
import type { Rule, Schema } from "../run/schema.ts";
import { coreUrl } from "../run/urls.ts";

// Each gives what is wrong, if anything. A Questionnaire sets the same limits on its answers.

export function lengthFault(node: Node, min: number | undefined, max: number | undefined): string | undefined {
  const text = node.text();
  if (text === undefined) return undefined;
  const count = [...text].length;
  if (max !== undefined && count > max) return `The value has ${count} characters, but may have at most ${max}.`;
  return min !== undefined && count < min ? `The value has ${count} characters, but needs at least ${min}.` : undefined;
}

export function regexFault(node: Node, pattern: RegExp, source: string): string | undefined {
  const text = node.text();
  return text === undefined || pattern.test(text) ? undefined : `${show(text)} does not match the regex ${source}.`;
}

export function decimalPlacesFault(node: Node, max: number): string | undefined {
  const text = node.type === "decimal" ? node.text() : node.text("value");
  const places = /\.(\d+)$/.exec(text ?? "")?.[1]?.length ?? 0;
  return places > max ? `${text} has ${places} decimal places, but may have at most ${max}.` : undefined;
}

export function sizeFault(node: Node, max: number): string | undefined {
  const bytes = attachmentSize(node) ?? 0;
  return bytes > max ? `The content has ${bytes} bytes, but may have at most ${max}.` : undefined;
}

function limit({ element }: Schema, name: string): number | undefined {
  const [value] = extensionValues(element, coreUrl + name);
  return value === undefined ? undefined : Number(value);
}

const reporting =
  (schema: Schema, fault: (node: Node) => string | undefined): ReturnType<Rule> =>
  (node, run) => {
    const text = fault(node);
    if (text) run.report(problems.length(text), node, schema.origin);
  };

export const length: Rule = (schema) => {
  const [min, max] = [limit(schema, "minLength"), schema.element.maxLength];
  if (min === undefined && max === undefined) return undefined;
  return reporting(schema, (node) => lengthFault(node, min, max));
};

export const regex: Rule = (schema) => {
  // The regex of a primitive type itself is checked with the type.
  const owners = [schema.element, ...schema.types.filter(({ code }) => !code?.includes(":"))];
  const [stated] = schema.isCore ? [] : owners.flatMap((owner) => extensionValues(owner, "regex"));
  if (stated === undefined) return undefined;
  const source = String(stated);
  const pattern = regexOf(source, true);
  if (!pattern) return (node, run) => run.skip(`the regex ${source}, which JavaScript cannot read`, node);
  return reporting(schema, (node) => regexFault(node, pattern, source));
};

export const decimalPlaces: Rule = (schema) => {
  const max = limit(schema, "maxDecimalPlaces");
  return max === undefined ? undefined : reporting(schema, (node) => decimalPlacesFault(node, max));
};

export const size: Rule = (schema) => {
  const max = limit(schema, "maxSize");
  return max === undefined ? undefined : reporting(schema, (node) => sizeFault(node, max));
};
