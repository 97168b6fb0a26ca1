import { entityKeywords, metadataKeywords, scan, type Token } from "./tokens.ts";

// FSH lets a string, a unit and a rule set's argument run over many lines. So one that its author has not closed yet
// takes in the rules and entities after it, up to the next quote or bracket.

export interface Unclosed {
  line: number;
  column: number;
  message: string;
}

const heading = new RegExp(String.raw`\n[ \t]*(?:${entityKeywords.join("|")})[ \t]*:`);
const paragraphHeading = new RegExp(String.raw`\n[ \t]*(?://.*)?${heading.source}`);
const statement = new RegExp(
  String.raw`\s*\n[ \t]*(?:\* |(?:${[...entityKeywords, ...metadataKeywords].join("|")})[ \t]*:)|\s*$`,
  "g",
);
const entityTypes = new Set(entityKeywords.map((keyword) => `KW_${keyword.toUpperCase()}`));
const mostFaults = 100;

/** What a token lacks, if it looks unclosed. A token that takes in a heading is `suspect`: it may be meant so. */
export function lackOf({ type, text, start }: Token, all: string): { closer: string; suspect?: boolean } | undefined {
  if (type === "SEQUENCE") {
    if (text.startsWith('"""')) return { closer: '"""' };
    // A string with a wrong escape is no STRING either, but it is closed.
    const isOpen = text[0] === '"' && !/^"(?:[^"\\]|\\.)*"(?!\S)/s.test(all.slice(start));
    return isOpen ? { closer: '"' } : undefined;
  }
  if (type === "STAR" || !text.includes("\n")) return undefined;
  if (type.endsWith("BRACKETED_PARAM"))
    return heading.test(text) && text.split("[[").length > 2
      ? { closer: /^.*\]\] *\n/.test(text) ? ")" : "]])" }
      : undefined;
  if (type.endsWith("PLAIN_PARAM")) {
    // An argument may quote a heading, but hardly as the start of a paragraph.
    const opensQuote = (text.split("\n", 1)[0] as string).split('"').length % 2 === 0;
    return (opensQuote ? paragraphHeading : heading).test(text) ? { closer: ")" } : undefined;
  }
  if (type === "UNIT") return { closer: "'", suspect: true };
  if (text[0] !== '"') return undefined;
  // The quote that ends it then stands where a string starts.
  const endsAtOpening = /\n\s*(?:\* .*|\w+\s*:)\s+"+$/.test(text) || /\S/.test(all[start + text.length] ?? " ");
  return endsAtOpening || heading.test(text)
    ? { closer: type === "MULTILINE_STRING" ? '"""' : '"', suspect: true }
    : undefined;
}

function firstUnclosed(text: string, after: number, isValid: (entity: string) => boolean): [Token, string] | undefined {
  let found: [Token, string] | undefined;
  let suspect: typeof found;
  let entityStart = 0;
  const endEntity = (end: number): void => {
    if (suspect && !isValid(text.slice(entityStart, end))) found ??= suspect;
    [suspect, entityStart] = [undefined, end];
  };
  let isTemplate = false;
  scan(text, (token) => {
    if (found) return;
    if (entityTypes.has(token.type)) {
      endEntity(token.start);
      isTemplate = /^RuleSet\s*:[^\n]*\(/.test(text.slice(token.start, token.start + 200));
    }
    const lack = token.start > after && lackOf(token, text);
    if (!lack) return;
    // The grammar lets a rule set with parameters hold anything, so only a swallowed heading tells.
    if (isTemplate && !heading.test(token.text)) return;
    const quotesHeading = isTemplate && /\s/.test(text[token.start + token.text.length] ?? " ");
    if (lack.suspect && (!isTemplate || quotesHeading)) suspect ??= [token, lack.closer];
    else found = suspect ?? [token, lack.closer];
  });
  endEntity(text.length);
  return found;
}

/** Closes each such token before the next rule or keyword. Nothing moves to another line or column. */
export function closeUnclosed(
  written: string,
  isValid: (entity: string) => boolean,
): { text: string; faults: Unclosed[] } {
  const faults: Unclosed[] = [];
  let text = written;
  for (let last = -1; faults.length < mostFaults; ) {
    const [token, closer = ""] = firstUnclosed(text, last, isValid) ?? [];
    if (!token) break;
    last = token.start;
    statement.lastIndex = token.start + (closer.endsWith(")") ? 0 : closer.length);
    const end = statement.exec(text)?.index ?? text.length;
    const what = closer.endsWith(")") ? "list of arguments" : closer === "'" ? "unit" : "string";
    faults.push({ line: token.line, column: token.column + 1, message: `This ${what} has no closing ${closer}.` });
    // The last character typed must not join the closer, as a backslash or a bracket would.
    const gap = text[end - 1] === "\\" ? "\\" : text[end - 1] === "]" && closer === "]])" ? " " : "";
    text = `${text.slice(0, end)}${gap}${closer}${text.slice(end)}`;
  }
  return { text, faults };
}
