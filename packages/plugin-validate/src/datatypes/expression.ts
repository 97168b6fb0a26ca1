import { syntaxError } from "../fhirpath/index.ts";
import { type Types, unknownNames } from "../fhirpath/names.ts";
import type { Node } from "../node.ts";
import { problems } from "../problems.ts";
import type { Run } from "../run.ts";
import { sentence, show } from "../wording.ts";

/** Checks the FHIRPath in a string: its syntax and, where the types of its context are known, its names. */
export function checkFhirPath(node: Node | undefined, context: Types, run: Run): void {
  const expression = node?.text();
  if (!node || !expression) return;
  const error = syntaxError(expression);
  const faults = error
    ? [`This is not FHIRPath: ${sentence(error)}`]
    : unknownNames(expression, context, run.ctx.types);
  for (const fault of faults) run.report(problems.expression(`${fault} The expression is ${show(expression)}.`), node);
}

export function checkExpression(node: Node, run: Run): void {
  const expression = node.text("language") === "text/fhirpath" ? node.text("expression") : undefined;
  // What it may call and name depends on who runs it, so only its syntax is known, and doubt is a warning.
  const error = expression && syntaxError(expression);
  if (error) run.warn(problems.expression(`This is not FHIRPath: ${sentence(error)}`), node.one("expression") ?? node);
}
