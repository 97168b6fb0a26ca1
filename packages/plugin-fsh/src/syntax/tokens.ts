// FSH's tokens, under the names that SUSHI's grammar has for them. The longest match wins, and then the first.

export interface Token {
  type: string;
  text: string;
  start: number;
  /** From 1. */
  line: number;
  /** From 0. */
  column: number;
}

type Mode = "main" | "ruleSet" | "arguments" | "contexts" | "codes";

/** A token's type, the characters that it can start with (any, if empty), its pattern and the mode after it. */
type Rule = [type: string, starts: string, pattern: string, next?: Mode];

const spaces = " \t\r\n\f\u00A0";
const space = `[${spaces}]`;
const solid = `[^${spaces}]`;
const digits = "0123456789";
const string = String.raw`"[^\\"]*(?:\\[urnt"\\][^\\"]*)*"`;
const codeWord = String.raw`(?:[^${spaces}\\"]|\\["\\])+`;
const code = `${solid}*#${solid}+`;
const quotedCode = `${solid}*#"${codeWord}(?:${space}${codeWord})*"`;
const time = String.raw`\d\d(?::\d\d(?::\d\d(?:\.\d+)?)?)?(?:Z|[+-]\d\d:\d\d)?`;
const lineComment = String.raw`//[^\r\n]*(?:[\r\n]|$)`;
const targets = String.raw`${space}*\(${space}*${solid}+(?:${space}+or${space}+${solid}+)*${space}*\)`;
const bracketed = String.raw`${space}*\[\[(?:[^\]]|\][^\]]|\]\]${space}*[^,)${spaces}])+\]\]${space}*`;
const plain = String.raw`(?:\\[),]|[^),])*`;

const keyword = (name: string, next?: Mode): Rule => [
  `KW_${name.toUpperCase()}`,
  name[0] ?? "",
  `${name}${space}*:`,
  next,
];
const word = (text: string, type = `KW_${text.toUpperCase()}`): Rule => [type, text[0] ?? "", RegExp.escape(text)];
const parenthesised = (text: string): Rule => [`KW_${text.toUpperCase()}`, "(", `\\(${space}*${text}${space}*\\)`];
const list = (names: string): string[] => names.split(" ");

export const entityKeywords = list(
  "Alias Profile Extension Instance Invariant ValueSet CodeSystem Mapping Logical Resource RuleSet",
);
export const metadataKeywords = list(
  "InstanceOf Parent Id Title Description Expression XPath Severity Usage Source Target Context Characteristics",
);
const modeAfter: Record<string, Mode> = { RuleSet: "ruleSet", Context: "contexts", Characteristics: "codes" };

/** Where a name or a list is still missing, SUSHI takes the next keyword or star for it, and loses what that starts. */
const nextStatement = new RegExp(`[ \\t]*\\n\\s*(?:\\* |(?:${entityKeywords.join("|")})[ \\t]*:)`, "y");

/** The items of a list, each with its comma but the last. */
const listed = (type: string, patterns: string[]): Rule[] => [
  ...patterns.map((pattern): Rule => [type, "", `${pattern}${space}*,`]),
  ...patterns.map((pattern): Rule => [`LAST_${type}`, "", pattern, "main"]),
];

const rules: Record<Mode, Rule[]> = {
  main: [
    ...[...entityKeywords, ...metadataKeywords].map((name) => keyword(name, modeAfter[name])),
    ...list("MS SU TU from contains named and only or obeys true false include exclude").map((text) => word(text)),
    ...list("codes where system contentReference").map((text) => word(text)),
    ...list("example preferred extensible required exactly").map(parenthesised),
    word("?!", "KW_MOD"),
    word("N", "KW_NORMATIVE"),
    word("D", "KW_DRAFT"),
    word("valueset", "KW_VSREFERENCE"),
    ["KW_INSERT", "i", "insert", "ruleSet"],
    word("=", "EQUAL"),
    ["STAR", "\r\n/", String.raw`(?:[\r\n]|${lineComment})${space}*\*[ \u00A0]`],
    word(":", "COLON"),
    word(",", "COMMA"),
    word("->", "ARROW"),
    ["STRING", '"', string],
    ["MULTILINE_STRING", '"', '"""[^]*?"{3,5}'],
    ["NUMBER", `+-${digits}`, String.raw`[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?`],
    ["UNIT", "'", String.raw`'[^\\']*'`],
    ["CODE", "", code],
    ["CODE", "", quotedCode],
    ["DATETIME", digits, String.raw`\d{4}(?:-\d\d(?:-\d\d(?:T${time})?)?)?`],
    ["TIME", digits, time],
    ["CARD", `.${digits}`, String.raw`\d*\.\.(?:\d+|\*)?`],
    ["REFERENCE", "R", `Reference${targets}`],
    ["CODEABLE_REFERENCE", "C", `CodeableReference${targets}`],
    ["CANONICAL", "C", `Canonical${targets}`],
    ["CARET_SEQUENCE", "^", `\\^${solid}+`],
    ["REGEX", "/", String.raw`/(?:\\/|[^*/\r\n])(?:\\/|[^/\r\n])*/`],
    ["", "/", String.raw`/\*[^]*?\*/`],
    ["SEQUENCE", "", `${solid}+`],
    ["", spaces, `[ \t\f\u00A0]+|${space}+`],
    ["", "/", lineComment],
  ],
  ruleSet: [
    ["PARAM_RULESET_REFERENCE", "", `${space}*[^(${spaces}]+${space}*\\(`, "arguments"],
    ["RULESET_REFERENCE", "", `${space}*[^(${spaces}]+`, "main"],
  ],
  arguments: [
    ["BRACKETED_PARAM", "", `${bracketed},`],
    ["LAST_BRACKETED_PARAM", "", `${bracketed}\\)`, "main"],
    ["PLAIN_PARAM", "", `${plain},`],
    ["LAST_PLAIN_PARAM", "", `${plain}\\)`, "main"],
  ],
  contexts: [
    ...listed("QUOTED_CONTEXT", [string]),
    ...listed("UNQUOTED_CONTEXT", [`${solid}+`, quotedCode]),
    ["", spaces, space],
  ],
  codes: [...listed("CODE_ITEM", [code, quotedCode]), ["", spaces, space]],
};

interface Candidate {
  type: string;
  pattern: RegExp;
  next: Mode;
}

const patterns = new Map<string, RegExp>();
const candidates = new Map<Mode, Candidate[][]>();

function candidatesFor(mode: Mode, first: string): Candidate[] {
  return rules[mode]
    .filter(([, starts]) => (starts ? starts.includes(first) : mode !== "main" || !spaces.includes(first)))
    .map(([type, , source, next = mode]) => {
      return { type, next, pattern: patterns.getOrInsertComputed(source, () => new RegExp(source, "y")) };
    });
}

/** Calls `take` for each token other than white space and comments. What fits no token has the type `INVALID`. */
export function scan(text: string, take: (token: Token) => void): void {
  let mode: Mode = "main";
  let byFirst = candidates.getOrInsert(mode, []);
  let [line, lineStart, lineEnd] = [1, 0, text.indexOf("\n")];
  for (let start = 0; start < text.length; ) {
    // Beyond Latin-1, all characters are alike to FSH.
    const first = Math.min(text.charCodeAt(start), 256);
    byFirst[first] ??= candidatesFor(mode, String.fromCharCode(first));
    let best: Candidate | undefined;
    let end = start;
    for (const candidate of byFirst[first] as Candidate[]) {
      const { pattern } = candidate;
      pattern.lastIndex = start;
      if (!pattern.test(text) || pattern.lastIndex <= end) continue;
      best = candidate;
      end = pattern.lastIndex;
    }
    const type = best?.type ?? "INVALID";
    end = Math.max(end, start + 1);
    if (type) {
      for (; lineEnd >= 0 && lineEnd < start; line++) {
        lineStart = lineEnd + 1;
        lineEnd = text.indexOf("\n", lineStart);
      }
      take({ type, text: text.slice(start, end), start, line, column: start - lineStart });
    }
    nextStatement.lastIndex = end;
    const next: Mode =
      !best || (best.next !== "main" && best.next !== "arguments" && nextStatement.test(text)) ? "main" : best.next;
    if (next !== mode) {
      mode = next;
      byFirst = candidates.getOrInsert(mode, []);
    }
    start = end;
  }
}
