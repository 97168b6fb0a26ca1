import { Moment } from "../moment.ts";

// Loading the `fhirpath` package and warming its parser costs more than a whole validation, so the common subset of
// the language is read here. What this refuses goes to the package, which alone decides what is a syntax error.

export type Syntax =
  | { kind: "literal"; value: string | number | boolean | Moment | undefined }
  | { kind: "variable"; name: string }
  | { kind: "member"; on: Syntax | undefined; name: string }
  | { kind: "call"; on: Syntax | undefined; name: string; args: Syntax[] }
  | { kind: "operator"; name: string; left: Syntax; right: Syntax };

/** The expression, or this use of it, is outside the subset. */
export class Unsupported extends Error {}

const tokenPattern =
  /\s+|\/\/.*|\/\*[\s\S]*?\*\/|('(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|@[\dT][\dT:-]*(?:\.\d+)?(?:Z|\+\d\d:\d\d|-\d\d:\d\d)?|\d+(?:\.\d+)?|\$?[A-Za-z_]\w*|<=|>=|!=|!~|[-+*/&|=~<>.,()[\]{}%])/y;

const levels = [
  "implies",
  "or xor",
  "and",
  "in contains",
  "= ~ != !~",
  "< > <= >=",
  "|",
  "is as",
  "+ - &",
  "* / div mod",
];
const precedence = new Map(levels.flatMap((names, level) => names.split(" ").map((name) => [name, level] as const)));
const reserved = new Set(["and", "or", "xor", "implies", "mod", "true", "false"]);
const escapes: Record<string, string> = { n: "\n", r: "\r", t: "\t", f: "\f" };

function unquote(token: string): string {
  return token
    .slice(1, -1)
    .replace(/\\(u[0-9a-fA-F]{4}|.)/gs, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (escapes[code] ?? code),
    );
}

function tokenize(text: string): string[] {
  const tokens: string[] = [];
  tokenPattern.lastIndex = 0;
  while (tokenPattern.lastIndex < text.length) {
    const match = tokenPattern.exec(text);
    if (!match) throw new Unsupported();
    if (match[1]) tokens.push(match[1]);
  }
  return tokens;
}

function parseTokens(tokens: string[]): Syntax {
  let at = 0;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const need = (token: string): void => {
    if (!take(token)) throw new Unsupported();
  };

  function name(): string {
    const token = tokens[at++] ?? "";
    if (token.startsWith("`")) return unquote(token);
    if (!/^[A-Za-z_]/.test(token) || reserved.has(token)) throw new Unsupported();
    return token;
  }

  function invocation(on: Syntax | undefined): Syntax {
    const called = name();
    if (!take("(")) return { kind: "member", on, name: called };
    const args: Syntax[] = [];
    while (!take(")")) {
      if (args.length > 0) need(",");
      args.push(expression(0));
    }
    return { kind: "call", on, name: called, args };
  }

  function term(): Syntax {
    const token = tokens[at++] ?? "";
    if (token === "(") {
      const inner = expression(0);
      need(")");
      return inner;
    }
    if (token === "{" && take("}")) return { kind: "literal", value: undefined };
    if (token === "%")
      return { kind: "variable", name: tokens[at]?.startsWith("'") ? unquote(tokens[at++] as string) : name() };
    if (token === "$this" || token === "$index") return { kind: "variable", name: token };
    if (token === "true" || token === "false") return { kind: "literal", value: token === "true" };
    if (token.startsWith("'")) return { kind: "literal", value: unquote(token) };
    if (/^\d/.test(token)) return { kind: "literal", value: Number(token) };
    const moment = token.startsWith("@") ? Moment.parse(token.slice(1)) : undefined;
    if (moment) return { kind: "literal", value: moment };
    at--;
    return invocation(undefined);
  }

  function operand(): Syntax {
    if (take("-")) return { kind: "operator", name: "-", left: { kind: "literal", value: 0 }, right: operand() };
    let node = term();
    for (;;) {
      if (take(".")) node = invocation(node);
      else if (take("[")) {
        node = { kind: "operator", name: "[]", left: node, right: expression(0) };
        need("]");
      } else return node;
    }
  }

  function expression(lowest: number): Syntax {
    let left = operand();
    for (;;) {
      const operator = tokens[at] ?? "";
      const level = precedence.get(operator);
      if (level === undefined || level < lowest) return left;
      at++;
      if (operator === "is" || operator === "as") {
        let type: Syntax = { kind: "member", on: undefined, name: name() };
        if (take(".")) type = { kind: "member", on: type, name: name() };
        left = { kind: "call", on: left, name: operator, args: [type] };
      } else left = { kind: "operator", name: operator, left, right: expression(level + 1) };
    }
  }

  const whole = expression(0);
  if (at < tokens.length) throw new Unsupported();
  return whole;
}

/** The syntax tree of an expression in the subset. */
export function parseSubset(text: string): Syntax | undefined {
  try {
    return parseTokens(tokenize(text));
  } catch (error) {
    if (error instanceof Unsupported || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The name in a type argument, such as `Quantity` or `System.String`; `FHIR.` is dropped. */
export function typeArgument(syntax: Syntax | undefined): string | undefined {
  if (syntax?.kind !== "member") return undefined;
  return syntax.on?.kind === "member" && syntax.on.name === "System" ? `System.${syntax.name}` : syntax.name;
}
