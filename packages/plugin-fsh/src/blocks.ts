/** In the order in which SUSHI exports them. */
export const exportedKinds = [
  "Profile",
  "Extension",
  "Logical",
  "Resource",
  "CodeSystem",
  "ValueSet",
  "Instance",
] as const;

/** `Template` is a rule set with parameters, and `Stray` is whatever stands before a file's first keyword. */
export type Kind =
  (typeof exportedKinds)[number] | "Alias" | "Invariant" | "Mapping" | "RuleSet" | "Template" | "Stray";

/** The text of one entity, from its keyword to its last token. */
export interface Block {
  kind: Kind;
  name: string;
  text: string;
  line: number;
}

// FSH's lexer takes the longest match. These are its tokens that can hold white space, and so hide a keyword.
const space = String.raw`[ \t\r\n\f\u00A0]`;
const solid = String.raw`[^ \t\r\n\f\u00A0]`;
const sticky = (source: string): RegExp => new RegExp(source, "y");
const word = new RegExp(`${solid}+`, "g");
const keyword = sticky(`(${exportedKinds.join("|")}|Alias|Invariant|Mapping|RuleSet)${space}*:`);
const comment = /\/\/[^\r\n]*|\/\*[\s\S]*?\*\//y;
const regex = /\/(?:\\\/|[^*/\r\n])(?:\\\/|[^/\r\n])*\//y;
const string = /"[^\\"]*(?:\\[urnt"\\][^\\"]*)*"/y;
const multilineString = /"""[\s\S]*?"""/y;
const unit = /'[^\\']*'/y;
const codeWord = String.raw`(?:[^ \t\r\n\f\u00A0\\"]|\\["\\])+`;
const quotedCode = sticky(`${solid}*#"${codeWord}(?:${space}${codeWord})*"`);
const ruleSetName = sticky(String.raw`${space}*([^ \t\r\n\f\u00A0(]+)(${space}*\()?`);
const plainParameter = /(?:\\[),]|[^),])*[,)]/y;
const bracketedParameter = sticky(String.raw`${space}*\[\[(?:[^\]]|\][^\]]|\]\][^,)])+\]\]${space}*[,)]`);

/** Cuts a file into its entities without parsing it, so that each can be parsed, and remembered, alone. */
export function splitIntoBlocks(text: string): Block[] {
  const endOf = (token: RegExp, start: number): number => {
    token.lastIndex = start;
    return token.test(text) ? token.lastIndex : start;
  };
  const tokenEnd = (start: number, first: string): number => {
    const ends = [start + first.length];
    if (first[0] === '"') ends.push(endOf(string, start), endOf(multilineString, start));
    else if (first[0] === "'") ends.push(endOf(unit, start));
    else if (first[0] === "/") ends.push(endOf(regex, start));
    if (first.includes('#"')) ends.push(endOf(quotedCode, start));
    return Math.max(...ends);
  };
  const ruleSetReference = (start: number): { name: string; parameters: boolean; end: number } => {
    ruleSetName.lastIndex = start;
    const [matched = "", name = "", opening] = ruleSetName.exec(text) ?? [];
    let end = start + matched.length;
    for (let more = Boolean(opening); more; ) {
      const next = Math.max(endOf(plainParameter, end), endOf(bracketedParameter, end));
      more = next > end && text[next - 1] === ",";
      end = next;
    }
    return { name, parameters: Boolean(opening), end };
  };

  const spans: { kind: Kind; name: string; start: number; end: number }[] = [];
  for (let at = 0; ; ) {
    word.lastIndex = at;
    const match = word.exec(text);
    if (!match) break;
    const [start, first] = [match.index, match[0]];
    at = tokenEnd(start, first);
    if (first[0] === "/" && endOf(comment, start) >= at) {
      at = endOf(comment, start);
      continue;
    }
    let span = spans.at(-1);
    if (endOf(keyword, start) >= at) {
      at = keyword.lastIndex;
      span = { kind: text.slice(start, at - 1).trim() as Kind, name: "", start, end: at };
      spans.push(span);
      if (span.kind === "RuleSet") {
        const { name, parameters, end } = ruleSetReference(at);
        Object.assign(span, { name, kind: parameters ? "Template" : "RuleSet" });
        at = end;
      }
    } else {
      if (first === "insert") at = ruleSetReference(at).end;
      span ??= { kind: "Stray", name: "", start, end: at };
      if (spans.length === 0) spans.push(span);
      span.name ||= first;
    }
    span.end = at;
  }

  let [line, lineStart, lineEnd] = [1, 0, text.indexOf("\n")];
  return spans.map(({ kind, name, start, end }) => {
    for (; lineEnd >= 0 && lineEnd < start; line++)
      [lineStart, lineEnd] = [lineEnd + 1, text.indexOf("\n", lineEnd + 1)];
    const indent = " ".repeat(Math.min(start - lineStart, 200));
    // A copy, since a slice would keep every version of the whole file in memory.
    return { kind, name, line, text: Buffer.from(`${indent}${text.slice(start, end)}\n`).toString() };
  });
}
