import type { ElementConstraint } from "@fcc/fhir";
import { correctedExpression } from "../errata.ts";
import { decide, type Expression, expressionOf } from "../fhirpath/index.ts";
import type { Node } from "../node.ts";
import { problems } from "../problems.ts";
import { coreType, type Run } from "../run.ts";
import { extensionValues, type Rule, type Schema } from "../schema.ts";
import { coreUrl } from "../urls.ts";
import { sentence } from "../wording.ts";

/** These are checked in plain code, with better messages: most run on every element or resource. */
export const nativeInvariants = new Set(["ele-1", "ext-1", "dom-3", "dom-6", "ref-1", "txt-1", "txt-2"]);

/** Reports one of the native invariants. */
export function reportInvariant(key: string, text: string, node: Node, run: Run): void {
  run.report(problems.invariant(`${key}: ${text}`), node, { invariant: key });
}

export const invariants: Rule = (schema) => {
  // A profile repeats the invariants of FHIR's own types, which have been checked with those.
  const isOwn = ({ key, source, suppress }: ElementConstraint): boolean =>
    !nativeInvariants.has(key) && suppress !== true && (schema.isBase || !source || !coreType(source));
  const compiled = (schema.element.constraint ?? []).filter(isOwn).map((constraint) => {
    const text = correctedExpression(constraint);
    return { constraint, expression: text === undefined ? undefined : expressionOf(text) };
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
  // An invariant on an element that holds a resource belongs to the resource around it.
  const outer = node.kind === "resource" && !schema.isRoot ? { resource: node.parent?.resource } : undefined;
  const verdict = expression ? decide(expression, node, run, outer) : "it has no expression";
  if (verdict === true) return;
  if (verdict !== false) {
    run.skip(`the invariant ${key}, as ${verdict}`, node);
    return;
  }
  const isAdvice = extensionValues(constraint, `${coreUrl}elementdefinition-bestpractice`).includes(true);
  const problem = problems.invariant(`${key}: ${sentence(human ?? `${constraint.expression} must hold`)}`);
  run.report({ ...problem, severity: isAdvice ? "info" : severity === "warning" ? "warning" : "error" }, node, {
    ...schema.origin,
    invariant: key,
  });
}
