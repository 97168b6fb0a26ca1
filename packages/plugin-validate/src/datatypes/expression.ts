import { show } from "@fcc/fhir";
import { FhirPathError, type Node, parse, type Syntax, type Types, unknownNames } from "@fcc/fhirpath";
import { problems } from "../run/problems.ts";
import type { Run } from "../run/run.ts";

/** An expression's syntax tree, or a sentence on why it has none. */
export function readFhirPath(expression: string): Syntax | string {
  try {
    return parse(expression);
  } catch (error) {
    if (error instanceof FhirPathError)
      return `This is not FHIRPath, at character ${(error.offset ?? 0) + 1}: ${error.message}`;
    throw error;
  }
}

/** Checks the FHIRPath in a string: its syntax and, where the types of its context are known, its names. */
export function checkFhirPath(node: Node | undefined, context: Types, run: Run): void {
  const expression = node?.text();
  if (!node || !expression) return;
  const syntax = readFhirPath(expression);
  const faults = typeof syntax === "string" ? [syntax] : unknownNames(syntax, context, run.ctx.types);
  for (const fault of faults) run.report(problems.expression(`${fault} The expression is ${show(expression)}.`), node);
}

export function checkExpression(node: Node, run: Run): void {
  const expression = node.text("language") === "text/fhirpath" ? node.text("expression") : undefined;
  // What it may call and name depends on who runs it, so only its syntax is known, and doubt is a warning.
  const syntax = expression && readFhirPath(expression);
  if (expression && typeof syntax === "string") run.warn(problems.expression(syntax), node.one("expression") ?? node);
}
