import { boolean, only, Undecided } from "../evaluation/scope.ts";
import { regexOf, replaceMatches } from "../regex/regex.ts";
import { FhirPathError } from "../syntax/error.ts";
import { Node } from "../tree/node.ts";
import { empty, type Items, itemsOf, plain, textOf } from "../values/item.ts";
import { type Definition, type Definitions, integerIn, type Result, stringIn, wrongType } from "./definition.ts";

// The specification makes an error of several values, or of one that is no string. HL7's validator gives nothing for
// them, except where `lenient` gives its answer, and guides depend on that.

const onString = (
  fewest: number,
  most: number,
  apply: (text: string, args: Items[]) => Result,
  lenient?: (input: Items, args: Items[]) => Result,
): Definition => [
  fewest,
  most,
  (input, args, self, scope) => {
    if (input[0] === undefined) return empty;
    const values = args.map((arg) => arg(self, scope));
    const value = plain(input[0]);
    if (typeof value === "string" && input.length === 1) return itemsOf(apply(value, values));
    if (!scope.host.strict) return itemsOf(lenient?.(input, values));
    only(input);
    return value === undefined ? empty : wrongType(value, "a string");
  },
];

function withTexts(apply: (text: string, ...args: string[]) => Result): (text: string, args: Items[]) => Result {
  return (text, args) => {
    const texts = args.map((arg) => textOf(only(arg)));
    return texts.includes(undefined) ? undefined : apply(text, ...(texts as string[]));
  };
}

const onText = (count: number, apply: (text: string, ...args: string[]) => Result): Definition =>
  onString(count, count, withTexts(apply));

/** An element that has only extensions fails a test. Of several values, `several` says what becomes. */
const test = (holds: (text: string, argument: string) => boolean, several?: "first" | "fail"): Definition =>
  onString(1, 1, withTexts(holds), ([first, ...rest], args) => {
    if (rest.length > 0 && several !== "first") return several === "fail" ? boolean(false) : undefined;
    if (first instanceof Node && first.kind === "primitive" && first.value === undefined) return boolean(false);
    const value = first === undefined ? undefined : plain(first);
    return typeof value === "string" ? withTexts(holds)(value, args) : undefined;
  });

function matches(text: string, source: string, whole: boolean): boolean {
  const regex = regexOf(source, whole);
  if (regex) return regex.test(text);
  // These are Java's, and only unknown here.
  if (/\\[pP]\{(In|blk=|block=|java)|\\[XN]/.test(source)) throw new Undecided("its regex has a class that fcc lacks");
  throw new FhirPathError(`'${source}' is not a regular expression.`);
}

function substring(text: string, [start = empty, length = empty]: Items[]): Result {
  const [from, count] = [integerIn(start), integerIn(length)];
  if (from === undefined || from < 0 || from >= text.length) return undefined;
  return text.slice(from, count === undefined ? undefined : from + Math.max(0, count));
}

type Codec = readonly [to: (text: string) => string, from: (text: string) => string | undefined];

const bytes = (encoding: BufferEncoding, valid: RegExp): Codec => [
  (text) => Buffer.from(text).toString(encoding),
  (text) => (valid.test(text) ? Buffer.from(text, encoding).toString() : undefined),
];
const base64 = bytes("base64", /^[\w+/\s-]*={0,2}\s*$/);

const encodings: Record<string, Codec> = {
  hex: bytes("hex", /^([\da-f]{2})*$/i),
  base64,
  urlbase64: [(text) => base64[0](text).replaceAll("+", "-").replaceAll("/", "_"), base64[1]],
  ascii: [(text) => text.replace(/\P{ASCII}/gu, "?"), (text) => text],
};

const entities: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'", nbsp: "\u00a0" };

const escapes: Record<string, Codec> = {
  html: [
    (text) => text.replace(/[&<>"]/g, (sign) => `&${Object.keys(entities).find((name) => entities[name] === sign)};`),
    (text) =>
      text.replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(amp|lt|gt|quot|apos|nbsp));/g, (_, code?: string, name = "") =>
        code ? String.fromCodePoint(Number(`0${code}`)) : (entities[name] as string),
      ),
  ],
  json: [
    (text) => JSON.stringify(text).slice(1, -1),
    (text) => text.replace(/\\(u[\da-fA-F]{4}|["\\/bfnrt])/g, (sequence) => JSON.parse(`"${sequence}"`)),
  ],
};

const coding = (codecs: Record<string, Codec>, direction: 0 | 1): Definition =>
  onText(1, (text, name) => {
    if (Object.hasOwn(codecs, name)) return codecs[name]?.[direction](text);
    throw new FhirPathError(`There is no format '${name}'. Use one of: ${Object.keys(codecs).join(", ")}.`);
  });

export const stringFunctions: Definitions = {
  length: onText(0, (text) => text.length),
  indexOf: onText(1, (text, part) => text.indexOf(part)),
  lastIndexOf: onText(1, (text, part) => (part === "" ? 0 : text.lastIndexOf(part))),
  substring: onString(1, 2, substring),
  startsWith: test((text, start) => text.startsWith(start), "first"),
  endsWith: test((text, end) => text.endsWith(end), "first"),
  contains: test((text, part) => text.includes(part)),
  matches: test((text, source) => matches(text, source, false), "fail"),
  matchesFull: test((text, source) => matches(text, source, true), "fail"),
  upper: onText(0, (text) => text.toUpperCase()),
  lower: onText(0, (text) => text.toLowerCase()),
  trim: onText(0, (text) => text.trim()),
  split: onText(1, (text, separator) => text.split(separator)),
  toChars: onText(0, (text) => [...text]),
  replace: onText(2, (text, part, other) => text.replaceAll(part, () => other)),
  replaceMatches: onText(2, (text, source, other) => {
    const replaced = source === "" ? text : replaceMatches(text, source, other);
    if (replaced === undefined) throw new FhirPathError(`'${source}' and '${other}' are no regex and its replacement.`);
    return replaced;
  }),
  join: [
    0,
    2,
    (input, args, self, scope) => {
      // The second argument, HL7's own, goes before the last item.
      const [separator = "", last = separator] = args.map((arg) => stringIn(arg(self, scope)));
      const texts = input.flatMap((item) => textOf(item) ?? []);
      if (texts.length < 2) return scope.host.strict ? texts : [texts.join("")];
      return [texts.slice(0, -1).join(separator) + last + texts.at(-1)];
    },
  ],
  encode: coding(encodings, 0),
  decode: coding(encodings, 1),
  escape: coding(escapes, 0),
  unescape: coding(escapes, 1),
};
