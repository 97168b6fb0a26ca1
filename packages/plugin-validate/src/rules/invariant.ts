import { type ElementConstraint, extensionValues, sentence } from "@fcc/fhir";
import { compile, type Expression, type Node } from "@fcc/fhirpath";
import { correctedExpression } from "../run/errata.ts";
import { decide } from "../run/fhirpath.ts";
import { problems } from "../run/problems.ts";
import { coreType, type Run } from "../run/run.ts";
import type { Rule, Schema } from "../run/schema.ts";

/**
 * These are checked in plain code, with better messages: most run on every element or resource. An author may give one of
 * their keys to another invariant, so each is also known by a part of its expression that all releases share.
 */
const native = new Map([
  ["ele-1", "children().count()"],
  ["ext-1", "extension.exists() != value.exists()"],
  ["dom-3", "contained.where("],
  ["dom-6", "div"],
  ["ref-1", "reference.startsWith('#')"],
  ["txt-1", "htmlChecks"],
  ["txt-2", "htmlChecks"],
]);

export function isNative({ key, expression }: ElementConstraint): boolean {
  const part = native.get(key);
  return part !== undefined && (typeof expression !== "string" || expression.includes(part));
}

export const invariants: Rule = (schema) => {
  // A profile repeats the invariants of FHIR's own types, which have been checked with those.
  const isOwn = (constraint: ElementConstraint): boolean =>
    !isNative(constraint) &&
    constraint.suppress !== true &&
    (schema.isBase || !constraint.source || !coreType(constraint.source));
  const compiled = (schema.element.constraint ?? []).filter(isOwn).map((constraint) => {
    const text = correctedExpression(constraint);
    return { constraint, expression: text === undefined ? undefined : compile(text) };
  });
  if (compiled.length === 0) return undefined;
  return (node, run) => {
    for (const { constraint, expression } of compiled) check(node, constraint, expression, schema, run);
  };
};

function check(
  node: Node,
  constraint: ElementConstraint,
  expression: Expression | undefined,
  schema: Schema,
  run: Run,
): void {
  const { key, human, severity } = constraint;
  // An invariant on an element that holds a resource belongs to the resource around it (FHIRPath in FHIR, `%resource`).
  const outer = node.kind === "resource" && !schema.isRoot ? { resource: node.parent?.resource } : undefined;
  const variables = schema.isBase ? outer : { ...outer, profile: schema.profile.url };
  let fault = "";
  const onFault = (reason: string): void => {
    fault = ` It cannot be evaluated: ${reason}`;
  };
  const verdict = expression ? decide(expression, node, run, variables, onFault) : "it has no expression";
  if (verdict === true) return;
  if (verdict !== false) {
    run.skip(`the invariant ${key}, as ${verdict}`, node);
    return;
  }
  const isAdvice = extensionValues(constraint, "elementdefinition-bestpractice").includes(true);
  const problem = problems.invariant(`${key}: ${sentence(human ?? `${constraint.expression} must hold`)}${fault}`);
  run.report({ ...problem, severity: isAdvice ? "info" : severity === "warning" ? "warning" : "error" }, node, {
    ...schema.origin,
    invariant: key,
  });
}
