import { type Liquid, LiquidError, Parser, type Template, type Token, type TopLevelToken, toValueSync } from "liquidjs";
import { fromLaxLiquid } from "./lax.ts";

/** Stands between the two characters of a delimiter that opens nothing, until the text is rendered. */
export const brokenDelimiter = "\uE000";

const maxBrokenDelimiters = 100;
const closesBlock = /^\{%-?\s*(end\w+|else|elsif|when)\b/;

export type OnFault = (token: Token, cause: string) => void;

export function causeOf(error: unknown): string {
  const { message } = (error as LiquidError).originalError ?? (error as Error);
  return String(message).replace(/, (file:.*, )?line:\d+, col:\d+$/s, "");
}

/** A tag that cannot be read is reported and skipped, and what follows it is still read. */
class TolerantParser extends Parser {
  readonly #failed = new Set<Token>();
  readonly #blank = new Set<Template>();
  #all: TopLevelToken[] = [];

  constructor(
    liquid: Liquid,
    private readonly onFault: OnFault,
  ) {
    super(liquid);
  }

  override parseTokens(tokens: TopLevelToken[]): Template[] {
    if (!this.#all.length) this.#all = [...tokens];
    return super.parseTokens(tokens);
  }

  override parseToken(token: TopLevelToken, rest: TopLevelToken[]): ReturnType<Parser["parseToken"]> {
    const remaining = rest.length;
    try {
      if (!this.#failed.has(token)) return this.#withoutBlankOutput(super.parseToken(token, rest));
    } catch (error) {
      // The end of a block whose start was refused is no second fault.
      if (!this.#failed.size || !closesBlock.test(token.getText())) this.onFault(token, causeOf(error));
      this.#failed.add(token);
      // A block that is never closed has swallowed all that follows.
      if (rest.length < remaining) rest.splice(0, rest.length, ...this.#all.slice(-remaining));
    }
    return { token, render: () => "" } as unknown as ReturnType<Parser["parseToken"]>;
  }

  /** In Ruby's Liquid, a block that holds only assignments and white space prints nothing. Markdown shows the difference. */
  #withoutBlankOutput<Parsed extends Template>(template: Parsed): Parsed {
    const { name, str } = template as { name?: string; str?: string };
    if (str?.trim() === "" || /^(assign|capture|comment)$/.test(name ?? "")) this.#blank.add(template);
    if (!/^(if|unless|for|case)$/.test(name ?? "")) return template;
    const children = toValueSync(template.children?.(false, true)) ?? [];
    if (!children.every((child) => this.#blank.has(child))) return template;
    for (const child of children) if ("str" in child) child.str = "";
    this.#blank.add(template);
    return template;
  }
}

export function parseLiquid(liquid: Liquid, source: string, file: string, onFault: OnFault): Template[] {
  let text = fromLaxLiquid(source);
  for (let tries = 0; tries < maxBrokenDelimiters; tries++) {
    try {
      return new TolerantParser(liquid, onFault).parse(text, file);
    } catch (error) {
      if (!LiquidError.is(error)) throw error;
      onFault(error.token, causeOf(error).replace(/^(tag|output|raw) ".*" not closed$/s, "it is not closed"));
      const at = Math.max(text.lastIndexOf("{{", error.token.begin), text.lastIndexOf("{%", error.token.begin)) + 1;
      text = text.slice(0, at) + brokenDelimiter + text.slice(at);
    }
  }
  return new TolerantParser(liquid, onFault).parse(text.replace(/\{(?=[{%])/g, `{${brokenDelimiter}`), file);
}
