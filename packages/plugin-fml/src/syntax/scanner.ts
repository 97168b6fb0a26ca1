import type { FhirRelease } from "@fcc/fhir";
import { FhirPathError, parseAt, print } from "@fcc/fhirpath";

/** The first fault of a map, after which nothing more is read. */
export class MapError extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

const quoted = (mark: string): string => String.raw`${mark}(?:\\[\s\S]|[^${mark}\\])*${mark}`;
const tokens = new RegExp(
  [
    String.raw`"""[\s\S]*?"""`,
    ...["'", '"', "`"].map(quoted),
    String.raw`\d+(?:\.\d+)?|%?[A-Za-z_]\w*|@[\dT][-\d:T+Z.]*|///|\.\.|->|[!=<>]=|--|[<>]-|[\s\S]`,
  ].join("|"),
  "uy",
);
const comment = /\s*(?:\/\/(.*)|\/\*([\s\S]*?)\*\/)/y;
const blanks = /\s*/y;
const metadataLine = /\s*\/\/\/\s*[\w.]+\s*=/y;
const escapes: Record<string, string> = { n: "\n", r: "\r", t: "\t", f: "\f" };

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** Reads a map one token ahead, and notes where each part of the StructureMap is written. */
export class Scanner {
  token = "";
  /** The offset of `token`. */
  at = 0;
  /** `///` starts metadata only at the top of a map. Further down it starts a comment. */
  inHeader = true;
  readonly offsets = new Map<unknown, number>();
  readonly remarks: { message: string; offset: number }[] = [];
  /** The comments before `token`. One that `trails` is on the line of the token before. */
  #comments: { text: string; trails: boolean }[] = [];

  constructor(
    private readonly text: string,
    readonly release: FhirRelease,
  ) {
    this.#look(0);
  }

  #look(from: number): void {
    const { text } = this;
    this.#comments = [];
    let at = from;
    while (!(this.inHeader && matchAt(metadataLine, text, at))) {
      const found = matchAt(comment, text, at);
      if (!found) break;
      const trails = at === from && /^[^\S\n]*\//.test(found[0]);
      this.#comments.push({ text: (found[1] ?? found[2] ?? "").trim(), trails });
      at += found[0].length;
    }
    this.at = at + (matchAt(blanks, text, at)?.[0].length ?? 0);
    if (text.startsWith("/*", this.at)) throw new MapError("This comment is not closed.", this.at);
    this.token = matchAt(tokens, text, this.at)?.[0] ?? "";
    if (/^["'`]$/.test(this.token)) throw new MapError(`This ${this.token} is not closed.`, this.at);
  }

  next(): string {
    const { token } = this;
    this.#look(this.at + token.length);
    return token;
  }

  /** Takes the token if it is one of these. */
  take(...choices: string[]): string | undefined {
    return choices.includes(this.token) ? this.next() : undefined;
  }

  need(...choices: string[]): string {
    return this.take(...choices) ?? this.fail(choices.map((choice) => `"${choice}"`).join(" or "));
  }

  fail(expected: string): never {
    const shown = this.isString ? this.token : `"${this.token}"`;
    const found = this.token ? `found ${shown.length > 40 ? `${shown.slice(0, 40)}…` : shown}` : "the map ends";
    throw new MapError(`Expected ${expected}, but ${found}.`, this.at);
  }

  get isString(): boolean {
    return /^["']/.test(this.token);
  }

  /** A quoted text. In triple quotes it has no escapes. */
  string(what: string): string {
    if (!this.isString && !this.token.startsWith("`")) this.fail(`${what} in quotes`);
    const { at } = this;
    const token = this.next();
    if (token.startsWith('"""')) return token.slice(3, -3);
    return token.slice(1, -1).replace(/\\(u[\da-fA-F]{4}|[\s\S])/g, (_, code: string, index: number) => {
      if (code.length > 1) return String.fromCharCode(Number.parseInt(code.slice(1), 16));
      if (/[nrtf'"`\\/]/.test(code)) return escapes[code] ?? code;
      throw new MapError(`"\\${code}" is no escape. Write "\\\\" for a backslash.`, at + index + 1);
    });
  }

  /** A word, or any text in quotes. */
  name(what: string): string {
    if (/^\w/.test(this.token)) return this.next();
    const name = /^["'`]../s.test(this.token) ? this.string(what) : undefined;
    return name || this.fail(what);
  }

  dottedName(what: string): string {
    let name = this.name(what);
    while (this.take(".")) name += `.${this.name(what)}`;
    return name;
  }

  /** One or more, with commas between. */
  list<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.take(",")) items.push(read());
    return items;
  }

  /** A FHIRPath expression, reprinted as HL7's parser stores it. `bare` drops parentheses around the whole. */
  expression(bare: boolean): string {
    try {
      const { syntax, end } = parseAt(this.text, this.at, { doubleQuotes: true });
      this.#look(end);
      return print(bare ? { ...syntax, parentheses: 0 } : syntax);
    } catch (error) {
      throw error instanceof FhirPathError ? new MapError(error.message, error.offset ?? this.at) : error;
    }
  }

  /** The comments before the token, joined as FHIRLexer.getAllComments joins them. */
  comments(): string | undefined {
    return (
      this.#comments
        .splice(0)
        .map(({ text }) => text)
        .filter(Boolean)
        .join("\r\n") || undefined
    );
  }

  firstComment(): string | undefined {
    return this.#comments.shift()?.text || undefined;
  }

  /** A comment at the end of a line is about that line, so it does not document what follows. */
  skipTrailingComment(): void {
    if (this.#comments[0]?.trails) this.#comments.shift();
  }

  /** Reads one part of the StructureMap, and remembers where it starts. */
  part<Part>(read: () => Part): Part {
    const { at } = this;
    const part = read();
    this.offsets.set(part, at);
    return part;
  }
}
