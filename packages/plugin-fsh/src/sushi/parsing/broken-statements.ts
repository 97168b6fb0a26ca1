import { metadataKeywords, scan, type Token } from "../../syntax/tokens.ts";
import { bodyOf, shapeOf } from "./grammar.ts";

// After a syntax error ANTLR often gives up the rest of the entity, and everything that uses those rules then fails
// too. So a broken rule or keyword line is taken out, and the others are parsed without it.

export interface Broken {
  /** The entity's heading and this statement alone, each on its own line, for SUSHI's parser to explain. */
  alone: string;
  line: number;
  lastLine: number;
  column: number;
}

const starts = new Set(["STAR", ...metadataKeywords.map((keyword) => `KW_${keyword.toUpperCase()}`)]);
const typesOf = (tokens: Token[]): string[] => tokens.map(({ type }) => type);
const endOf = ({ start, text }: Token): number => start + text.length;
const blank = (text: string): string => text.replace(/[^\n]/g, " ");

/** A rule's star token starts at the end of the line before. */
const startOf = ({ type, start, text }: Token): number => (type === "STAR" ? start + text.length - 2 : start);

/** One entity's text with its broken statements, and the rules indented under them, made blank. */
export function withoutBroken(text: string): { text: string; broken: Broken[] } {
  const statements: Token[][] = [];
  scan(text, (token) => {
    if (starts.has(token.type) || statements.length === 0) statements.push([]);
    statements.at(-1)?.push(token);
  });
  const [heading = [], ...rest] = statements;
  // Some entities must have a keyword line.
  const shape = shapeOf("entity", typesOf(heading)) ?? shapeOf("entity", [...typesOf(heading), "KW_TITLE", "STRING"]);
  const body = bodyOf(shape?.[1] ?? "")?.rule;
  const broken: Broken[] = [];
  if (!body || body === "paramRuleSetContent") return { text, broken };

  const columnOf = (offset: number): number => offset - text.lastIndexOf("\n", offset);
  const lineOf = (offset: number): number => text.slice(0, offset).split("\n").length;
  const headingEnd = endOf(heading.at(-1) as Token);
  let [kept, inRules, brokenIndent] = [text, false, Infinity];
  for (const tokens of rest) {
    const [first] = tokens as [Token];
    const [start, end] = [startOf(first), endOf(tokens.at(-1) as Token)];
    const isRule = first.type === "STAR";
    inRules ||= isRule;
    const fits = (some: Token[]): boolean =>
      Boolean(isRule ? shapeOf(body, typesOf(some)) : !inRules && shapeOf("entity", typesOf([...heading, ...some])));
    let from = start;
    if (!isRule || columnOf(start) <= brokenIndent) {
      brokenIndent = Infinity;
      if (fits(tokens)) continue;
      // A stray word on a later line does not spoil the statement before it.
      const startsLine = (token: Token): boolean => text.slice(token.start - token.column, token.start).trim() === "";
      const stray = tokens.findLast((token, at) => at > 1 && startsLine(token) && fits(tokens.slice(0, at)));
      from = stray?.start ?? start;
      if (isRule && !stray) brokenIndent = columnOf(start);
      // A keyword among the rules is wrong only because of them.
      const before = inRules && !isRule ? kept.slice(headingEnd, start) : blank(text.slice(headingEnd, start));
      const alone = `${text.slice(0, headingEnd)}${before}${text.slice(start, end)}\n`;
      broken.push({ alone, line: lineOf(from), lastLine: lineOf(end), column: columnOf(from) });
    }
    kept = kept.slice(0, from) + blank(text.slice(from, end)) + kept.slice(end);
  }
  return { text: kept, broken };
}
