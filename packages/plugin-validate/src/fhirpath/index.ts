import type { Node } from "../node.ts";
import type { Run } from "../run.ts";
import { compile } from "./compile.ts";
import { parseSubset, Unsupported } from "./syntax.ts";
import { type Evaluator, type Items, type Scope, truth, Undecided } from "./values.ts";

export type Expression = (focus: Node, scope: Scope) => Items;

/** The closures for an expression in the subset that needs no library. */
export function compileSubset(text: string): Evaluator | undefined {
  const syntax = parseSubset(text);
  try {
    return syntax && compile(syntax);
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

const expressions = new Map<string, Expression>();

/** An expression, compiled once. Evaluating it may throw `Undecided`. */
export function expressionOf(text: string): Expression {
  let expression = expressions.get(text);
  if (!expression) {
    const native = compileSubset(text);
    expression = (focus, scope) => {
      try {
        if (native) return native([focus], scope);
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
      }
      if (/\b(today|now|timeOfDay)\(\s*\)/.test(text) && scope.run.entry) {
        throw new Undecided("it reads the clock, which a build never does");
      }
      return (require("./library.ts") as typeof import("./library.ts")).evaluateWithLibrary(text, focus, scope);
    };
    expressions.set(text, expression);
  }
  return expression;
}

/** Whether a condition holds of a node, or else why that cannot be told. An empty result does not hold. */
export function decide(
  condition: Expression,
  node: Node,
  run: Run,
  variables?: Pick<Scope, "extension" | "resource">,
): boolean | string {
  const scope: Scope = { run, context: node, index: 0, ...variables };
  try {
    if (truth(condition(node, scope))) return true;
    return scope.dangling ? "it follows a reference that does not resolve" : false;
  } catch (error) {
    if (error instanceof Undecided) return error.message;
    throw error;
  }
}

/** What an expression gives for a node, if that can be told. */
export function select(expression: string, node: Node, run: Run): Items | undefined {
  try {
    return expressionOf(expression)(node, { run, context: node, index: 0 });
  } catch (error) {
    if (error instanceof Undecided) return undefined;
    throw error;
  }
}

/** Why an expression is not FHIRPath, if it is not. */
export function syntaxError(text: string): string | undefined {
  if (parseSubset(text)) return undefined;
  return (require("./library.ts") as typeof import("./library.ts")).libraryParseError(text);
}
