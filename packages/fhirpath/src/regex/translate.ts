import { escapeClass, propertyClass } from "./classes.ts";

const lineEnds = String.raw`\n\r\x85\u2028\u2029`;
const atEnd = String.raw`(?=(?:\r\n|[${lineEnds}])?$)`;
const controls: Record<string, number> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };
const anchors: Record<string, string> = {
  A: "^",
  G: "^",
  z: "$",
  Z: atEnd,
  b: "\\b",
  B: "\\B",
  R: String.raw`(?:\r\n|[\v\f${lineEnds}])`,
};

const literal = (code: number): string =>
  /^[0-9A-Za-z]$/.test(String.fromCodePoint(code)) ? String.fromCodePoint(code) : `\\u{${code.toString(16)}}`;

/**
 * Rewrites a pattern of java.util.regex.Pattern for JavaScript's `v` flag, and throws a SyntaxError where Java would.
 * Java's group 1 becomes the group `g1`, because atomic groups add captures of their own.
 */
export class Translator {
  /** The JavaScript name of each group that Java can name, by number or by name. */
  readonly groups = new Map<string, string>();
  readonly #text: string;
  #at = 0;
  #captures = 0;
  #atomics = 0;

  constructor(
    source: string,
    private flags: string,
  ) {
    this.#text = source.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
      quoted === undefined ? whole : quoted.replace(/./gsu, (one) => `\\x{${one.codePointAt(0)?.toString(16)}}`),
    );
  }

  translate(): string {
    const source = this.#alternatives();
    if (this.#at < this.#text.length) throw new SyntaxError("unmatched )");
    return source;
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    if (this.flags.includes("x")) this.#at += /^(?:\s|#.*)*/.exec(this.#text.slice(this.#at))?.[0].length ?? 0;
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  /** JavaScript has no atomic group, but never goes back into a lookahead. */
  #atomic(source: string): string {
    const name = `atomic${this.#atomics++}`;
    return `(?:(?=(?<${name}>${source}))\\k<${name}>)`;
  }

  #alternatives(): string {
    let source = "";
    while (!this.#take(/(?=\))|$/y)) {
      const flags = this.#take(/\(\?([idmsuxU]*)(?:-([idmsuxU]*))?\)/y);
      if (flags) this.#setFlags(flags);
      else source += this.#take(/\|/y) ? "|" : this.#quantified(this.#atom());
    }
    return source;
  }

  #setFlags([, on = "", off = ""]: RegExpExecArray): void {
    this.flags = [...(this.flags + on)].filter((flag) => !off.includes(flag)).join("");
  }

  #quantified(atom: string): string {
    const [, count, mode] = this.#take(/([*+?]|\{\d+(?:,\d*)?\})([?+]?)/y) ?? [];
    if (!count) return atom;
    // Java reads a further count, as in `[+]?{1}`, as a repetition of nothing.
    this.#take(/(?:\{\d+(?:,\d*)?\}[?+]?)+/y);
    // JavaScript repeats no assertion without a group around it.
    const repeated = (/^(?:[\^$]|\\[bB]|\(\?<?[=!])/.test(atom) ? `(?:${atom})` : atom) + count;
    return mode === "+" ? this.#atomic(repeated) : repeated + mode;
  }

  #atom(): string {
    const { flags } = this;
    if (this.#take(/\(/y)) return this.#group();
    if (this.#take(/\./y)) return flags.includes("s") ? "[\\s\\S]" : `[^${flags.includes("d") ? "\\n" : lineEnds}]`;
    if (this.#take(/\^/y)) return flags.includes("m") ? `(?<=^|[${lineEnds}])` : "^";
    // Java's `$` also matches before a last line break.
    if (this.#take(/\$/y)) return flags.includes("m") ? `(?=[${lineEnds}]|$)` : atEnd;
    if (this.#take(/[*+?{]/y)) throw new SyntaxError("nothing to repeat");
    const anchor = this.#take(/\\([AGzZbBR])/y);
    if (anchor) return anchors[anchor[1] as string] as string;
    const back = this.#take(this.#captures > 9 ? /\\(?:([1-9]\d?)|k<(\w+)>)/y : /\\(?:([1-9])|k<(\w+)>)/y);
    const source = back
      ? `\\k<${this.groups.get(back[1] ?? back[2] ?? "")}>`
      : (this.#set() ?? literal(this.#character()));
    return flags.includes("i") ? `(?i:${source})` : source;
  }

  #group(): string {
    const outer = this.flags;
    const flags = this.#take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?:/y);
    if (flags) this.#setFlags(flags);
    let kind = flags ? "?:" : this.#take(/\?(?:<?[=!]|>)/y)?.[0];
    if (!kind) {
      const name = `g${++this.#captures}`;
      this.groups.set(String(this.#captures), name);
      this.groups.set(this.#take(/\?<([A-Za-z][A-Za-z0-9]*)>/y)?.[1] ?? String(this.#captures), name);
      kind = `?<${name}>`;
    }
    const body = this.#alternatives();
    if (!this.#take(/\)/y)) throw new SyntaxError("unclosed group");
    this.flags = outer;
    return kind === "?>" ? this.#atomic(body) : `(${kind}${body})`;
  }

  /** A class in brackets, or one that has a name. */
  #set(): string | undefined {
    if (this.#take(/\[/y)) return this.#brackets();
    const [, letter, property, short, long] = this.#take(/\\(?:([dDsSwWhHvV])|([pP])(?:([A-Z])|\{([^}]*)\}))/y) ?? [];
    const sign = letter ?? property;
    if (!sign) return undefined;
    const isUnicode = this.flags.includes("U");
    const members = letter
      ? escapeClass(letter.toLowerCase(), isUnicode)
      : propertyClass(short ?? long ?? "", isUnicode);
    if (!members) throw new SyntaxError("unknown property");
    return `[${sign === sign.toUpperCase() ? "^" : ""}${members}]`;
  }

  #brackets(): string {
    const negation = this.#take(/\^/y) ? "^" : "";
    const operands = [""];
    // A `]` that comes first is itself.
    for (let isFirst = true; isFirst || !this.#take(/\]/y); isFirst = false) {
      if (this.#take(/&&/y)) operands.push("");
      else operands[operands.length - 1] += this.#set() ?? this.#range();
    }
    const parts = operands.filter(Boolean);
    return `[${negation}${parts.length > 1 ? parts.map((part) => `[${part}]`).join("&&") : parts.join("")}]`;
  }

  #range(): string {
    const from = literal(this.#character());
    return this.#take(/-(?![[\]])/y) ? `${from}-${literal(this.#character())}` : from;
  }

  #character(): number {
    const pair = this.#take(/\\u(d[89ab]\w\w)\\u(d[c-f]\w\w)/iy);
    if (pair) return String.fromCharCode(...pair.slice(1).map((half) => Number.parseInt(half, 16))).codePointAt(0) ?? 0;
    const hex = this.#take(/\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|x\{([\da-fA-F]+)\})/y);
    if (hex) return Number.parseInt(hex[1] ?? hex[2] ?? hex[3] ?? "", 16);
    const [, octal, control, named] = this.#take(/\\(?:0([0-3]?[0-7]{1,2})|c(.)|([tnfrae]))/y) ?? [];
    if (octal) return Number.parseInt(octal, 8);
    if (control) return control.charCodeAt(0) ^ 64;
    if (named) return controls[named] as number;
    const [, escaped, itself] = this.#take(/\\([^0-9A-Za-z])|([^\\])/uy) ?? [];
    const code = (escaped ?? itself)?.codePointAt(0);
    if (code === undefined) throw new SyntaxError("bad escape, or an early end");
    return code;
  }
}
