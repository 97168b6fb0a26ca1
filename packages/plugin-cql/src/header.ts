/** A `library`, `using` or `include` line. */
export interface Named {
  name: string;
  /** A package's name, as in `include hl7.fhir.uv.cql.FHIRCommon`. */
  namespace?: string;
  version?: string;
  line: number;
}

/** What a CQL file is called, and what it needs. */
export interface Header {
  library?: Named;
  usings: Named[];
  includes: Named[];
}

export const cqlToken = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`(?:\\.|[^`\\])*`|\w+|\S/g;

/** Reads only the declarations, so that what a library needs is known without loading the translator. */
export function headerOf(text: string): Header {
  const tokens: { text: string; index: number }[] = [];
  for (const { 0: token, index } of text.matchAll(cqlToken)) {
    // The grammar has every declaration before the first statement.
    if (token === "define" && tokens.at(-1)?.text !== ".") break;
    if (!/^\/[/*]/.test(token)) tokens.push({ text: token, index });
  }
  const bare = (at: number): string => (tokens[at]?.text ?? "").replace(/^(["'`])(.*)\1$/s, "$2");
  const namedAfter = (keyword: string): Named[] =>
    tokens.flatMap((token, start) => {
      const isName = /^["`\w]/.test(tokens[start + 1]?.text ?? "");
      if (token.text !== keyword || tokens[start - 1]?.text === "." || !isName) return [];
      let at = start + 1;
      const qualifiers: string[] = [];
      for (; tokens[at + 1]?.text === "."; at += 2) qualifiers.push(bare(at));
      return {
        name: bare(at),
        namespace: qualifiers.join(".") || undefined,
        version: tokens[at + 1]?.text === "version" ? bare(at + 2) : undefined,
        line: text.slice(0, token.index).split("\n").length,
      };
    });
  return { library: namedAfter("library")[0], usings: namedAfter("using"), includes: namedAfter("include") };
}

export interface ModelHeader {
  name?: string;
  version?: string;
  url?: string;
}

/** The attributes of each `<modelInfo>` or `<requiredModelInfo>` in a model info. */
export function modelTags(xml: string, tag: "modelInfo" | "requiredModelInfo"): ModelHeader[] {
  return [...xml.matchAll(new RegExp(`<(?:\\w+:)?${tag}\\s([^>]*)>`, "g"))].map(([, attributes = ""]) => {
    const value = (name: string): string | undefined =>
      new RegExp(`(?:^|\\s)${name}\\s*=\\s*["']([^"']*)`).exec(attributes)?.[1];
    return { name: value("name"), version: value("version"), url: value("url") };
  });
}
