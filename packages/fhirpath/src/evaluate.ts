import { compile as closuresOf } from "./evaluation/compile.ts";
import { type Host, type Options, type Scope, Undecided, Unsupported } from "./evaluation/scope.ts";
import { type Evaluator, type Item, type Items, itemsOf } from "./evaluation/values.ts";
import { FhirPathError } from "./syntax/error.ts";
import { parse } from "./syntax/parser.ts";

/** Evaluating may throw a `FhirPathError` or `Undecided`. */
export type Expression = (input: Item | Items | undefined, host: Host, options?: Options) => Items;

/** The closures for an expression in the subset that needs no library. */
export function compileSubset(text: string): Evaluator | undefined {
  try {
    return closuresOf(parse(text));
  } catch (error) {
    if (error instanceof Unsupported || error instanceof FhirPathError) return undefined;
    throw error;
  }
}

const expressions = new Map<string, Expression>();

/** An expression, compiled once. */
export function compile(text: string): Expression {
  return expressions.getOrInsertComputed(text, () => {
    const native = compileSubset(text);
    return (input, host, options) => {
      const scope: Scope = { host, context: itemsOf(input), index: 0, ...options };
      try {
        if (native) return native(scope.context, scope);
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
      }
      if (/\b(today|now|timeOfDay)\(\s*\)/.test(text) && !host.now?.()) {
        throw new Undecided("it reads the clock, which a build never does");
      }
      const library: typeof import("./evaluation/library.ts") = require("./evaluation/library.ts");
      return library.evaluateWithLibrary(text, scope);
    };
  });
}

/** What an expression gives for an input, such as the tree that `buildTree` makes of a resource. */
export function evaluate(text: string, input: Item | Items | undefined, host: Host, options?: Options): Items {
  return compile(text)(input, host, options);
}
