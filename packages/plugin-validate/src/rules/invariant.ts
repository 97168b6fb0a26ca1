import { type ElementConstraint, extensionValues, sentence } from "@fcc/fhir";
import { compile, type Expression, type Node } from "@fcc/fhirpath";
import { correctedExpression } from "../run/errata.ts";
import { decide } from "../run/fhirpath.ts";
import { problems } from "../run/problems.ts";
import { coreType, type Run } from "../run/run.ts";
import type { Rule, Schema } from "../run/schema.ts";

/** These are checked in plain code, with better messages: most run on every element or resource. */
export const nativeInvariants = new Set(["ele-1", "ext-1", "dom-3", "dom-6", "ref-1", "txt-1", "txt-2"]);

export const invariants: Rule = (schema) => {
  // A profile repeats the invariants of FHIR's own types, which have been checked with those.
  const isOwn = ({ key, source, suppress }: ElementConstraint): boolean =>
    !nativeInvariants.has(key) && suppress !== true && (schema.isBase || !source || !coreType(source));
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
  const verdict = expression ? decide(expression, node, run, outer) : "it has no expression";
  if (verdict === true) return;
  if (verdict !== false) {
    run.skip(`the invariant ${key}, as ${verdict}`, node);
    return;
  }
  const isAdvice = extensionValues(constraint, "elementdefinition-bestpractice").includes(true);
  const problem = problems.invariant(`${key}: ${sentence(human ?? `${constraint.expression} must hold`)}`);
  run.report({ ...problem, severity: isAdvice ? "info" : severity === "warning" ? "warning" : "error" }, node, {
    ...schema.origin,
    invariant: key,
  });
}
