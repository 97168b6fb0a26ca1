/** A place in some text. Its patterns must be sticky. */
export class Cursor {
  at = 0;

  constructor(readonly text: string) {}

  get done(): boolean {
    return this.at >= this.text.length;
  }

  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    if (match) this.at += match[0].length;
    return match;
  }

  /** The rest of the line, with its end. */
  line(): string {
    return this.upTo(this.text.indexOf("\n", this.at) + 1 || this.text.length);
  }

  upTo(end: number): string {
    const text = this.text.slice(this.at, end);
    this.at = end;
    return text;
  }

  /** The text before the next match of a global pattern, which is passed too. */
  before(pattern: RegExp): string | undefined {
    const match = this.peek(pattern);
    if (!match) return undefined;
    const text = this.upTo(match.index);
    this.at += match[0].length;
    return text;
  }

  /** Enough of what comes next to find this place in a source. */
  context(from = this.at): string {
    return this.text.slice(from, from + 120);
  }
}

const isBlank = (character: string | undefined): boolean =>
  character === " " || character === "\t" || character === "\n";

// To Ruby, a no-break or ideographic space is no white space.

export function trimEnd(text: string): string {
  let end = text.length;
  while (isBlank(text[end - 1])) end--;
  return text.slice(0, end);
}

export function trim(text: string): string {
  return trimEnd(text).replace(/^[ \t\n]+/, "");
}

export function isBlankAt(text: string, at: number): boolean {
  return isBlank(text[at]);
}
