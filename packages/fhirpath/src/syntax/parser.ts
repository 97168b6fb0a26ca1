import { FhirPathError } from "./error.ts";
import { precedence, type Syntax } from "./syntax.ts";

export interface ParseOptions {
  /** Reads `"text"` as a string, as HL7's FHIRLexer does in the mapping language. */
  doubleQuotes?: boolean;
}

const blanks = /(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/y;
const quoted = (mark: string): string => String.raw`${mark}(?:\\[\s\S]|[^${mark}\\])*${mark}`;
const time = String.raw`\d\d(?::\d\d(?::\d\d(?:\.\d+)?)?)?(?:Z|[+-]\d\d:\d\d)?`;
const tokens = new RegExp(
  [
    ...["'", "`", '"'].map(quoted),
    String.raw`@(?:T${time}|\d{4}(?:-\d\d(?:-\d\d)?)?(?:T(?:${time})?)?)`,
    String.raw`\d+(?:\.\d+|L\b)?|\$?[A-Za-z_]\w*`,
    // HL7's FHIRLexer reads `%vs-gender` without back ticks.
    String.raw`%(?:(?:vs|ext)-[\w-]+|\w+|${quoted("`")}|${quoted("'")})`,
    // `->` and `..` are no FHIRPath, but end an expression in the mapping language.
    String.raw`<=|>=|!=|!~|->|\.\.|/\*|[\s\S]`,
  ].join("|"),
  "y",
);
const calendarUnit = /^(year|month|week|day|hour|minute|second|millisecond)s?$/;
const escapes: Record<string, string> = { n: "\n", r: "\r", t: "\t", f: "\f" };
const maxDepth = 1000;

function unquote(token: string): string {
  return token
    .slice(1, -1)
    .replace(/\\(u[0-9a-fA-F]{4}|.)/gs, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (escapes[code] ?? code),
    );
}

/** It reads one token ahead, so whatever follows an expression need not be FHIRPath. */
class Parser {
  token = "";
  at = 0;
  /** The offset after the last token that was taken. */
  end: number;
  #depth = 0;

  constructor(
    private readonly text: string,
    start: number,
    private readonly options: ParseOptions,
  ) {
    this.end = start;
    this.#look();
  }

  #look(): void {
    blanks.lastIndex = this.end;
    blanks.test(this.text);
    this.at = tokens.lastIndex = blanks.lastIndex;
    this.token = tokens.exec(this.text)?.[0] ?? "";
  }

  #next(): string {
    const { token } = this;
    this.end = this.at + token.length;
    this.#look();
    return token;
  }

  #take(token: string): boolean {
    return this.token === token && this.#next() !== "";
  }

  #need(token: string): void {
    if (!this.#take(token)) this.fail(`"${token}"`);
  }

  fail(expected: string): never {
    const { token, at } = this;
    if (token === "/*") throw new FhirPathError("The comment is not closed.", at);
    if (token === "'" || token === "`") throw new FhirPathError(`The ${token} is not closed.`, at);
    if (token.startsWith('"') && !this.options.doubleQuotes)
      throw new FhirPathError("A string is written in single quotes.", at);
    throw new FhirPathError(`Expected ${expected}, but ${token ? `found "${token}"` : "the expression ends"}.`, at);
  }

  #isString(): boolean {
    const mark = this.token[0];
    return this.token.length > 1 && (mark === "'" || (mark === '"' && this.options.doubleQuotes === true));
  }

  #name(expected: string): string {
    if (/^`./s.test(this.token)) return unquote(this.#next());
    if (!/^[A-Za-z_]/.test(this.token) || /^(and|or|xor|implies|true|false)$/.test(this.token)) this.fail(expected);
    return this.#next();
  }

  #invocation(on: Syntax | undefined): Syntax {
    const { at } = this;
    const name = this.#name(on ? "a name" : "a value or a name");
    if (!this.#take("(")) return { kind: "member", at, on, name };
    const args: Syntax[] = [];
    while (!this.#take(")")) {
      if (args.length > 0 && !this.#take(",")) this.fail('"," or ")"');
      args.push(name === "sort" ? this.#sortKey() : this.expression());
    }
    return { kind: "call", at, on, name, args };
  }

  /** `key desc` says what `-key` does. */
  #sortKey(): Syntax {
    const operand = this.expression();
    if (this.#take("desc")) return { kind: "sign", at: operand.at, name: "-", operand };
    this.#take("asc");
    return operand;
  }

  #number(): Syntax {
    const { at } = this;
    const text = this.#next();
    if (text.endsWith("L")) return { kind: "literal", at, type: "Long", text: text.slice(0, -1) };
    if (calendarUnit.test(this.token)) return { kind: "quantity", at, text, unit: this.#next(), calendar: true };
    if (this.#isString()) return { kind: "quantity", at, text, unit: unquote(this.#next()), calendar: false };
    return { kind: "literal", at, type: text.includes(".") ? "Decimal" : "Integer", text };
  }

  #term(): Syntax {
    const { token, at } = this;
    if (this.#take("(")) {
      const inner = this.expression();
      this.#need(")");
      return { ...inner, parentheses: (inner.parentheses ?? 0) + 1 };
    }
    if (this.#take("{")) {
      this.#need("}");
      return { kind: "literal", at, type: "empty", text: "{}" };
    }
    if (/^(%.|\$(this|index|total)$)/s.test(token)) {
      const name = token.replace(/^%/, "");
      return { kind: "variable", at, name: /^[`']/.test(name) ? unquote(name) : name, text: this.#next() };
    }
    if (token === "true" || token === "false") return { kind: "literal", at, type: "Boolean", text: this.#next() };
    if (this.#isString()) return { kind: "literal", at, type: "String", text: unquote(this.#next()) };
    if (/^@./.test(token)) return { kind: "literal", at, type: "Moment", text: this.#next().slice(1) };
    return /^\d/.test(token) ? this.#number() : this.#invocation(undefined);
  }

  #operand(): Syntax {
    const { token, at } = this;
    if (this.#take("-") || this.#take("+"))
      return { kind: "sign", at, name: token, operand: this.expression(Number.POSITIVE_INFINITY) };
    let on = this.#term();
    for (; ; this.#deepen()) {
      const bracket = this.at;
      if (this.#take(".")) on = this.#take("$this") ? on : this.#invocation(on);
      else if (this.#take("[")) {
        on = { kind: "index", at: bracket, on, index: this.expression() };
        this.#need("]");
      } else return on;
    }
  }

  #type(): Syntax {
    const step = (on?: Syntax): Syntax => ({ kind: "member", at: this.at, on, name: this.#name("a type") });
    const first = step();
    return this.#take(".") ? step(first) : first;
  }

  /** Whatever reads the tree does so by recursion. */
  #deepen(): void {
    if (++this.#depth > maxDepth)
      throw new FhirPathError(`It is nested or chained more than ${maxDepth} deep.`, this.at);
  }

  expression(lowest = 0): Syntax {
    const outer = this.#depth;
    this.#deepen();
    let left = this.#operand();
    for (; ; this.#deepen()) {
      const { token: name, at } = this;
      const level = precedence.get(name);
      if (level === undefined || level < lowest) break;
      this.#next();
      const right = name === "is" || name === "as" ? this.#type() : this.expression(level + 1);
      left = { kind: "operator", at, name, left, right };
    }
    this.#depth = outer;
    return left;
  }
}

/** The syntax tree of an expression. It throws a `FhirPathError` with the offset of a fault. */
export function parse(text: string, options: ParseOptions = {}): Syntax {
  const parser = new Parser(text, 0, options);
  const syntax = parser.expression();
  if (parser.token !== "") parser.fail("an operator or the end");
  return syntax;
}

/** The longest expression that starts at an offset in another language's text, and the offset after its last token. */
export function parseAt(text: string, start: number, options: ParseOptions = {}): { syntax: Syntax; end: number } {
  const parser = new Parser(text, start, options);
  const syntax = parser.expression();
  return { syntax, end: parser.end };
}
