// The named character classes of java.util.regex.Pattern, as members of a JavaScript class with the `v` flag.

const punctuation = String.raw`\x21-\x2F\x3A-\x40\x5B-\x60\x7B-\x7E`;
const whiteSpace = String.raw`\t-\r\x20`;

/** Each as Java reads it by default, in ASCII, and then as with `(?U)`. */
const posix: Record<string, [ascii: string, unicode: string]> = {
  lower: ["a-z", String.raw`\p{Lowercase}`],
  upper: ["A-Z", String.raw`\p{Uppercase}`],
  ascii: [String.raw`\x00-\x7F`, String.raw`\x00-\x7F`],
  alpha: ["A-Za-z", String.raw`\p{Alphabetic}`],
  digit: ["0-9", String.raw`\p{Nd}`],
  alnum: ["0-9A-Za-z", String.raw`\p{Alphabetic}\p{Nd}`],
  punct: [punctuation, String.raw`\p{P}`],
  graph: [String.raw`\x21-\x7E`, String.raw`[^\p{White_Space}\p{Cc}\p{Cs}\p{Cn}]`],
  print: [String.raw`\x20-\x7E`, String.raw`[^\p{Zl}\p{Zp}\p{Cc}\p{Cs}\p{Cn}]`],
  blank: [String.raw`\t\x20`, String.raw`\t\p{Zs}`],
  cntrl: [String.raw`\x00-\x1F\x7F`, String.raw`\p{Cc}`],
  xdigit: ["0-9A-Fa-f", String.raw`\p{Hex_Digit}\p{Nd}`],
  space: [whiteSpace, String.raw`\p{White_Space}`],
  word: ["0-9A-Z_a-z", String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`],
};

/** What follows `Is` or `java`, in lower case, where JavaScript has another name. */
const properties: Record<string, string> = {
  letter: String.raw`\p{L}`,
  letterordigit: String.raw`\p{L}\p{Nd}`,
  titlecase: String.raw`\p{Lt}`,
  control: String.raw`\p{Cc}`,
  isocontrol: String.raw`\p{Cc}`,
  whitespace: String.raw`\p{White_Space}`,
  spacechar: String.raw`\p{Z}`,
  hexdigit: String.raw`\p{Hex_Digit}`,
  defined: String.raw`\p{Assigned}`,
};

/** JavaScript knows no Unicode blocks. These are the ones that names and addresses need. */
const blocks: Record<string, string> = {
  basiclatin: "0-7F",
  latin1supplement: "80-FF",
  latinextendeda: "100-17F",
  latinextendedb: "180-24F",
  combiningdiacriticalmarks: "300-36F",
  greek: "370-3FF",
  cyrillic: "400-4FF",
  hebrew: "590-5FF",
  arabic: "600-6FF",
  devanagari: "900-97F",
  thai: "E00-E7F",
  latinextendedadditional: "1E00-1EFF",
  generalpunctuation: "2000-206F",
  cjksymbolsandpunctuation: "3000-303F",
  hiragana: "3040-309F",
  katakana: "30A0-30FF",
  cjkunifiedideographs: "4E00-9FFF",
  hangulsyllables: "AC00-D7AF",
  halfwidthandfullwidthforms: "FF00-FFEF",
};

const own = <Value>(table: Record<string, Value>, name: string): Value | undefined =>
  Object.hasOwn(table, name) ? table[name] : undefined;

function known(property: string): string | undefined {
  try {
    return new RegExp(`\\p{${property}}`, "v").source;
  } catch {
    return undefined;
  }
}

/** The members of `\p{name}`. */
export function propertyClass(name: string, isUnicode: boolean): string | undefined {
  const [, prefix = "", rest = name] = /^(Is|In|java|\w+=)(.+)$/.exec(name) ?? [];
  const key = rest.toLowerCase().replace(/[\s_-]/g, "");
  if (/^(In|blk=|block=)$/.test(prefix)) return own(blocks, key)?.replace(/\w+/g, "\\u{$&}");
  const category = /^[A-Z][a-zC]?$/.test(rest) ? known(`gc=${rest}`) : undefined;
  if (category || !prefix) return category ?? own(posix, key)?.[isUnicode ? 1 : 0];
  const title = rest.toLowerCase().replace(/(?<=^|_)[a-z]/g, (letter) => letter.toUpperCase());
  return own(properties, key) ?? own(posix, key)?.[1] ?? known(title) ?? known(`Script=${title}`);
}

/** The members of `\d`, `\s`, `\w`, `\h` or `\v`. Unlike JavaScript's, Java's `\s` is ASCII. */
export function escapeClass(letter: string, isUnicode: boolean): string | undefined {
  if (letter === "h") return String.raw`\t\p{Zs}\u180E`;
  if (letter === "v") return String.raw`\n-\r\x85\u2028\u2029`;
  return own({ d: posix.digit, s: posix.space, w: posix.word }, letter)?.[isUnicode ? 1 : 0];
}
