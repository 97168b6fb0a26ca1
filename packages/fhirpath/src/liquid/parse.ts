import { parseAt } from "../syntax/parser.ts";
import type { Syntax } from "../syntax/syntax.ts";

/** A fault of a template, at one of its lines. */
export class LiquidError extends Error {
  constructor(
    message: string,
    readonly file: string,
    readonly line: number,
  ) {
    super(message);
  }
}

/** FHIRPath, with the names that start its paths. One that is a variable of the template stands for that. */
export interface Path {
  text: string;
  heads: { name: string; at: number }[];
  /** Why it cannot be read. As in HL7's LiquidEngine, that counts only when it is reached. */
  fault?: string;
}

/** `path || filter: argument, argument` */
export interface Pipeline {
  path: Path;
  filters: { name: string; args: Path[] }[];
}

export type Part =
  | string
  | ({ line: number } & (
      | { kind: "output"; value: Pipeline }
      | { kind: "assign"; name: string; value: Pipeline }
      | { kind: "capture"; name: string; body: Part[] }
      | { kind: "if"; branches: { test?: Path; body: Part[] }[] }
      | { kind: "for"; name: string; list: Path; settings: string; body: Part[]; otherwise: Part[] }
      | { kind: "include"; name: string; given: [string, Path][] }
      | { kind: "cycle"; texts: string[] }
      | { kind: "break" | "continue" }
    ));

function headsOf(syntax: Syntax): Path["heads"] {
  if (syntax.kind === "member" && !syntax.on) return [{ name: syntax.name, at: syntax.at }];
  const below = Object.values(syntax).flatMap((value) => (typeof value === "object" ? value : []));
  return (below as Syntax[]).flatMap(headsOf);
}

/** Reads the expressions of one tag in turn. */
class Markup {
  constructor(public rest: string) {}

  take(pattern: RegExp): string[] | undefined {
    const match = pattern.exec(this.rest) ?? undefined;
    this.rest = this.rest.slice(match?.[0].length ?? 0).trimStart();
    return match;
  }

  path(): Path {
    const written = /^(?:'(?:\\.|[^'\\])*'|"[^"]*"|[^|]|\|(?!\|))*/s.exec(this.rest)?.[0] as string;
    // HL7's FHIRLexer also reads "text" as a string.
    const single = (typed: string, text?: string): string =>
      text === undefined ? typed : `'${text.replaceAll("'", "\\'")}'`;
    const text = written.replace(/'(?:\\.|[^'\\])*'|"([^"]*)"/gs, single);
    const { syntax, end } = parseAt(text, 0);
    this.rest = (text.slice(end) + this.rest.slice(written.length)).trimStart();
    return { text: text.slice(0, end), heads: headsOf(syntax).sort((a, b) => b.at - a.at) };
  }

  #pipeline(): Pipeline {
    const result: Pipeline = { path: this.path(), filters: [] };
    for (let name = this.take(/^\|\|\s*(\w+)/)?.[1]; name; name = this.take(/^\|\|\s*(\w+)/)?.[1]) {
      const args: Path[] = [];
      while (this.take(args.length ? /^,/ : /^:/)) args.push(this.path());
      result.filters.push({ name, args });
    }
    return this.all(result);
  }

  /** All the rest, as one pipeline. */
  value(): Pipeline {
    try {
      return this.#pipeline();
    } catch (error) {
      return { path: { text: "", heads: [], fault: (error as Error).message }, filters: [] };
    }
  }

  all<Result>(result: Result): Result {
    if (this.rest) throw new Error(`"${this.rest.slice(0, 40)}" cannot follow the expression.`);
    return result;
  }
}

const maxDepth = 200;

class Parser {
  readonly #pieces: string[];
  #next = 0;
  #line = 1;
  /** The line of the last tag. */
  line = 1;

  constructor(source: string) {
    this.#pieces = source.split(/(\{%.*?%\}|\{\{.*?\}\})/s);
  }

  /** Reads up to one of some closing tags, and gives it too. */
  parts(ends: string[], depth: number): [parts: Part[], end: string, markup: Markup] {
    if (depth > maxDepth) throw new Error(`tags are nested more than ${maxDepth} deep.`);
    const [parts, opened] = [[] as Part[], this.line];
    while (this.#next < this.#pieces.length) {
      const isTag = this.#next % 2 === 1;
      const piece = this.#pieces[this.#next++] as string;
      const unclosed = isTag ? -1 : piece.search(/\{[{%]/);
      this.line = this.#line + piece.slice(0, Math.max(0, unclosed)).split("\n").length - 1;
      this.#line += piece.split("\n").length - 1;
      if (unclosed >= 0) throw new Error(`${piece.slice(unclosed, unclosed + 2)} is not closed.`);
      const markup = new Markup(piece.slice(2, -2).trim());
      if (!isTag) parts.push(piece);
      else if (piece[1] === "{") parts.push({ kind: "output", line: this.line, value: markup.value() });
      else {
        const name = markup.take(/^\S*/)?.[0] as string;
        if (ends.includes(name)) return [parts, name, markup];
        parts.push(this.#tag(name, markup, depth + 1));
      }
    }
    this.line = opened;
    if (ends.length) throw new Error(`{% ${ends.at(-1)} %} is missing.`);
    return [parts, "", new Markup("")];
  }

  #tag(kind: string, markup: Markup, depth: number): Part {
    const { line } = this;
    const named = (pattern: RegExp, form: string): string => {
      const name = markup.take(pattern)?.[1];
      if (!name) throw new Error(`write it as {% ${kind} ${form} %}.`);
      return name;
    };
    switch (kind) {
      case "assign":
        return { kind, line, name: named(/^([\w-]+)\s*=/, "name = expression"), value: markup.value() };
      case "capture":
        return { kind, line, name: named(/^([\w-]+)/, "name"), body: this.parts(["endcapture"], depth)[0] };
      case "if": {
        const branches: { test?: Path; body: Part[] }[] = [];
        for (let [end, next] = [kind as string, markup]; end !== "endif"; ) {
          const branch = { test: end === "else" ? undefined : next.value().path, body: [] as Part[] };
          [branch.body, end, next] = this.parts(end === "else" ? ["endif"] : ["elsif", "else", "endif"], depth);
          branches.push(branch);
        }
        return { kind, line, branches };
      }
      case "for":
      case "loop": {
        const [name, list] = [named(/^([\w-]+)\s+in\s/, "name in expression"), markup.path()];
        const settings = markup.all(markup.take(/^(?:\s*(?:reversed|(?:limit|offset)\s*:\s*\d+))*/)?.[0] ?? "");
        const [body, end] = this.parts(["else", `end${kind}`], depth);
        return {
          kind: "for",
          line,
          name,
          list,
          settings,
          body,
          otherwise: end === "else" ? this.parts([`end${kind}`], depth)[0] : [],
        };
      }
      case "include": {
        const [name, given] = [named(/^(\S+)/, "file"), [] as [string, Path][]];
        while (markup.rest) given.push([named(/^([\w.-]+)\s*=/, "file name=expression"), markup.path()]);
        return { kind, line, name, given };
      }
      case "cycle":
        return { kind, line, texts: [...markup.rest.matchAll(/"([^"]*)"/g)].map(([, text]) => text as string) };
      case "break":
      case "continue":
        return { kind, line };
      default:
        throw new Error(`FHIR's Liquid has no tag "${kind}" here.`);
    }
  }
}

export interface Template {
  file: string;
  parts: Part[];
}

/** It throws a `LiquidError`. */
export function parseTemplate(source: string, file: string): Template {
  const parser = new Parser(source);
  try {
    return { file, parts: parser.parts([], 0)[0] };
  } catch (error) {
    throw new LiquidError((error as Error).message, file, parser.line);
  }
}
