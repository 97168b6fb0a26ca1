import { Translator } from "./translate.ts";

interface Translated {
  regex: RegExp;
  groups: ReadonlyMap<string, string>;
}

const known = new Map<string, Translated | undefined>();

function translated(source: string, use: "find" | "whole" | "replace"): Translated | undefined {
  return known.getOrInsertComputed(`${use} ${source}`, () => {
    try {
      // HL7's FHIRPathEngine lets `.` match a line break in `matches()`, but not in `replaceMatches()`.
      const translator = new Translator(source, use === "replace" ? "" : "s");
      const body = translator.translate();
      const regex = new RegExp(use === "whole" ? `^(?:${body})$` : body, use === "replace" ? "gv" : "v");
      return { regex, groups: translator.groups };
    } catch (error) {
      if (error instanceof SyntaxError || error instanceof RangeError) return undefined;
      throw error;
    }
  });
}

/** A regex from a definition, read as Java reads it. Undefined when it is malformed. */
export function regexOf(source: string, whole = false): RegExp | undefined {
  return translated(source, whole ? "whole" : "find")?.regex;
}

/** As Java's `replaceAll`, where `$1` and `${name}` are groups and a backslash escapes. Undefined when malformed. */
export function replaceMatches(text: string, source: string, replacement: string): string | undefined {
  const { regex, groups } = translated(source, "replace") ?? {};
  if (!regex || !groups) return undefined;
  let isMalformed = false;
  const reference = groups.has("10") ? /\\(.)|\$(?:(\d\d?)|\{(\w+)\})?/gs : /\\(.)|\$(?:(\d)|\{(\w+)\})?/gs;
  const rewritten = replacement.replace(reference, (_, escaped?: string, number?: string, name?: string) => {
    if (escaped) return escaped === "$" ? "$$" : escaped;
    const group = groups.get(number ?? name ?? "");
    isMalformed ||= !group && number !== "0";
    return group ? `$<${group}>` : "$&";
  });
  return isMalformed ? undefined : text.replace(regex, rewritten);
}
