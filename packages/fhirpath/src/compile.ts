import { Decimal } from "@fcc/fhir";
import { operators, signed } from "./evaluation/operators.ts";
import { type Evaluator, type Host, type Options, Undecided } from "./evaluation/scope.ts";
import { typeTest } from "./evaluation/types.ts";
import { variable } from "./evaluation/variables.ts";
import { integerIn } from "./functions/definition.ts";
import { callFault, functionNamed } from "./functions/index.ts";
import { FhirPathError } from "./syntax/error.ts";
import { parse } from "./syntax/parser.ts";
import type { Syntax } from "./syntax/syntax.ts";
import { Node } from "./tree/node.ts";
import { empty, type Item, type Items, itemsOf, members } from "./values/item.ts";
import { Moment } from "./values/moment.ts";
import { integerOf, longOf } from "./values/numbers.ts";
import { Quantity } from "./values/quantity.ts";

const itself: Evaluator = (self) => self;

function literal({ type, text, at }: Syntax & { kind: "literal" }): Items {
  if (type === "empty") return empty;
  if (type === "Boolean" || type === "String") return [type === "String" ? text : text === "true"];
  if (type === "Integer" || type === "Decimal")
    return [(type === "Integer" ? integerOf(Number(text)) : undefined) ?? new Decimal(text)];
  const value = type === "Long" ? longOf(BigInt(text)) : Moment.parse(text);
  if (value !== undefined) return [value];
  throw new FhirPathError(type === "Long" ? `${text} is too large for a Long.` : `@${text} is no date or time.`, at);
}

/** Gives a fault the place of the innermost operator or function that meets it. */
function placed(at: number, make: () => Evaluator): Evaluator {
  const place = (error: unknown): unknown => {
    if (error instanceof FhirPathError) error.offset ??= at;
    return error;
  };
  let evaluator: Evaluator;
  try {
    evaluator = make();
  } catch (error) {
    throw place(error);
  }
  return (self, scope) => {
    try {
      return evaluator(self, scope);
    } catch (error) {
      throw place(error);
    }
  };
}

function member({ name, on }: Syntax & { kind: "member" }): Evaluator {
  if (on) {
    const input = step(on);
    return (self, scope) => members(input(self, scope), name);
  }
  if (!/^[A-Z]/.test(name)) return (self) => members(self, name);
  // A path may start with the type of its input. A logical model's elements may have capitals too.
  return (self, { host }) =>
    self.flatMap((item) => (item instanceof Node && host.types.isA(item.type, name) ? item : members([item], name)));
}

function call(name: string, on: Syntax | undefined, argumentSyntax: readonly Syntax[]): Evaluator {
  const input = on ? step(on) : itself;
  if (name === "is" || name === "as" || name === "ofType") return typeTest(name, input, argumentSyntax);
  const implementation = functionNamed(name)?.[2];
  const fault = callFault(name, argumentSyntax.length);
  if (!implementation) {
    // Another engine may have it.
    return (self, scope) => {
      if (scope.host.strict) throw new FhirPathError(fault as string);
      input(self, scope);
      throw new Undecided(`fcc has no function ${name}()`);
    };
  }
  if (fault) throw new FhirPathError(fault);
  const args = argumentSyntax.map(name === "sort" ? sortKey : closures);
  return (self, scope) => implementation(input(self, scope), args, self, scope);
}

/** In `sort()`, a minus asks for the reverse order, also of strings. */
function sortKey(syntax: Syntax): Evaluator {
  if (syntax.kind !== "sign" || syntax.name !== "-") return closures(syntax);
  const key = closures(syntax.operand);
  return Object.assign<Evaluator, object>((self, scope) => key(self, scope), { descending: true });
}

function named({ name, at }: Syntax & { kind: "variable" }): Evaluator {
  if (name === "$this") return itself;
  if (name === "$index") return (_, scope) => [scope.index];
  if (name === "$total") return (_, scope) => scope.total;
  return (_, scope) => {
    const value = variable(name, scope);
    if (value) return value;
    throw scope.host.strict
      ? new FhirPathError(`There is no variable %${name}.`, at)
      : new Undecided(`it needs %${name}`);
  };
}

/** A part of a chain, whose variables the rest of the chain still sees. */
function step(syntax: Syntax): Evaluator {
  switch (syntax.kind) {
    case "literal":
    case "quantity": {
      const items = syntax.kind === "literal" ? literal(syntax) : [Quantity.of(new Decimal(syntax.text), syntax.unit)];
      return () => items;
    }
    case "variable":
      return named(syntax);
    case "member":
      return member(syntax);
    case "call":
      return placed(syntax.at, () => call(syntax.name, syntax.on, syntax.args));
    case "index":
      return placed(syntax.at, () => {
        const [input, index] = [step(syntax.on), closures(syntax.index)];
        return (self, scope) => itemsOf(input(self, scope)[integerIn(index(self, scope)) ?? -1]);
      });
    case "sign":
      return placed(syntax.at, () => {
        const operand = closures(syntax.operand);
        return (self, scope) => signed(syntax.name, operand(self, scope));
      });
    case "operator": {
      const { name, left, right } = syntax;
      // The others, such as `is`, say what the function of that name does.
      return placed(syntax.at, () => operators[name]?.(closures(left), closures(right)) ?? call(name, left, [right]));
    }
  }
}

const defines = (syntax: Syntax | undefined): boolean =>
  !!syntax && "on" in syntax && ((syntax.kind === "call" && syntax.name === "defineVariable") || defines(syntax.on));

/** A whole chain. The variables that it defines end with it. */
function closures(syntax: Syntax): Evaluator {
  const chain = step(syntax);
  if (!defines(syntax)) return chain;
  return (self, scope) => {
    const outer = scope.defined;
    const result = chain(self, scope);
    scope.defined = outer;
    return result;
  };
}

/** Evaluating throws a `FhirPathError` for a fault of the expression, and `Undecided` when the host cannot answer. */
export type Expression = (input: Item | Items | undefined, host: Host, options?: Options) => Items;

const expressions = new Map<string, Expression>();

/** An expression that is compiled once, when it is first evaluated. */
export function compile(text: string): Expression {
  return expressions.getOrInsertComputed(text, () => {
    let evaluator: Evaluator | undefined;
    return (input, host, options) => {
      evaluator ??= closures(parse(text));
      const [context, variables] = [itemsOf(input), options?.variables];
      return evaluator(context, {
        host,
        context,
        variables,
        index: 0,
        total: empty,
        defined: undefined,
        now: undefined,
      });
    };
  });
}

/** What an expression gives for an input, such as the tree that `buildTree` makes of a resource. */
export function evaluate(text: string, input: Item | Items | undefined, host: Host, options?: Options): Items {
  return compile(text)(input, host, options);
}
