// In FHIR's Liquid a filter takes and gives a list of texts (HL7's LiquidEngine).

export type Filter = (input: string[], ...args: string[][]) => string[];

/** A list as one text. */
export const joined = (texts: string[] = []): string => texts.join(", ");

const ofText =
  (change: (text: string, ...args: string[]) => string | number): Filter =>
  (input, ...args) => [String(change(joined(input), ...args.map(joined)))];

const numberOf = (text = ""): number => Number(text) || 0;

const ofNumber = (change: (value: number, other: number) => number): Filter =>
  ofText((text, other) => {
    const result = change(numberOf(text), numberOf(other));
    if (!Number.isFinite(result)) throw new Error("it divides by 0.");
    return result;
  });

function replaceAt(text: string, at: number, old: string, replacement = ""): string {
  return at < 0 ? text : text.slice(0, at) + replacement + text.slice(at + old.length);
}

const escapeText = (text: string): string => Bun.escapeHTML(text).replaceAll("&#x27;", "&#39;");
const months = "January February March April May June July August September October November December".split(" ");
const days = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const shorthands: Record<string, string> = {
  F: "%Y-%m-%d",
  T: "%H:%M:%S",
  R: "%H:%M",
  D: "%m/%d/%y",
  r: "%I:%M:%S %p",
};

/** Ruby's `strftime` for a FHIR date, in the zone that it states. */
function date(text: string, format = ""): string {
  const match = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z|[+-][\d:]+)?)?)?)?$/.exec(
    text.trim(),
  );
  if (!match && text) throw new Error(`"${text}" is no date.`);
  if (!match) return "";
  const [, Y = "", m = "01", d = "01", H = "00", M = "00", S = "00", fraction = "", zone = "Z"] = match;
  const [B = "", A = ""] = [months[Number(m) - 1], days[new Date(`${Y}-${m}-${d}`).getUTCDay()]];
  const [I, p] = [String(Number(H) % 12 || 12).padStart(2, "0"), Number(H) < 12 ? "AM" : "PM"];
  const offset = zone === "Z" ? "+00:00" : zone;
  const parts: Record<string, string | number> = {
    ...{ Y, m, d, H, M, S, B, A, I, p, y: Y.slice(2), b: B.slice(0, 3), h: B.slice(0, 3), a: A.slice(0, 3) },
    ...{ e: Number(d), k: Number(H), l: Number(I), P: p.toLowerCase(), L: fraction.padEnd(3, "0").slice(0, 3) },
    ...{ z: offset.replace(":", ""), ":z": offset, Z: zone, "%": "%" },
  };
  return format.replace(/%(-?)(:z|.)/g, (typed, unpadded, code: string) => {
    const part = shorthands[code] ? date(text, shorthands[code]) : String(parts[code] ?? typed);
    return unpadded ? part.replace(/^0(?=\d)/, "") : part;
  });
}

export const filters: Record<string, Filter> = {
  append: ofText((text, more = "") => text + more),
  prepend: ofText((text, more = "") => more + text),
  base64_decode: ofText((text) => Buffer.from(text, "base64").toString()),
  base64_encode: ofText((text) => Buffer.from(text).toString("base64")),
  capitalize: ofText((text) => text.charAt(0).toUpperCase() + text.slice(1).toLowerCase()),
  downcase: ofText((text) => text.toLowerCase()),
  upcase: ofText((text) => text.toUpperCase()),
  escape: ofText(escapeText),
  escape_once: ofText((text) => escapeText(text).replace(/&amp;(amp|lt|gt|quot|#39);/g, "&$1;")),
  lstrip: ofText((text) => text.trimStart()),
  rstrip: ofText((text) => text.trimEnd()),
  strip: ofText((text) => text.trim()),
  strip_html: ofText((text) => text.replace(/<[^>]*>/g, "")),
  strip_newlines: ofText((text) => text.replace(/[\r\n]/g, "")),
  newline_to_br: ofText((text) => text.replace(/\r?\n/g, "<br />$&")),
  remove: ofText((text, old = "") => text.replaceAll(old, "")),
  remove_first: ofText((text, old = "") => replaceAt(text, text.indexOf(old), old)),
  remove_last: ofText((text, old = "") => replaceAt(text, text.lastIndexOf(old), old)),
  replace: ofText((text, old = "", replacement = "") => text.replaceAll(old, () => replacement)),
  replace_first: ofText((text, old = "", replacement) => replaceAt(text, text.indexOf(old), old, replacement)),
  replace_last: ofText((text, old = "", replacement) => replaceAt(text, text.lastIndexOf(old), old, replacement)),
  slice: ofText((text, from, length = "1") => text.slice(numberOf(from)).slice(0, numberOf(length))),
  truncate: ofText((text, most, end = "...") =>
    text.length > numberOf(most) ? text.slice(0, Math.max(0, numberOf(most) - end.length)) + end : text,
  ),
  truncatewords: ofText((text, most, end = "...") => {
    const words = text.split(/\s+/);
    return words.length > numberOf(most) ? words.slice(0, numberOf(most)).join(" ") + end : text;
  }),
  url_decode: ofText((text) => decodeURIComponent(text.replaceAll("+", " "))),
  url_encode: ofText((text) => new URLSearchParams({ "": text }).toString().slice(1)),
  json: ofText((text) => JSON.stringify(text)),
  date: ofText(date),

  abs: ofNumber(Math.abs),
  at_least: ofNumber(Math.max),
  at_most: ofNumber(Math.min),
  ceil: ofNumber(Math.ceil),
  floor: ofNumber(Math.floor),
  round: ofNumber((value, places) => Math.round(value * 10 ** places) / 10 ** places),
  plus: ofNumber((value, other) => value + other),
  minus: ofNumber((value, other) => value - other),
  times: ofNumber((value, other) => value * other),
  modulo: ofNumber((value, other) => value % other),
  divided_by(input, divisor = []) {
    const isWhole = !joined([...input, ...divisor]).includes(".");
    return ofNumber((value, other) => (isWhole ? Math.trunc(value / other) : value / other))(input, divisor);
  },

  split(input, separator) {
    const parts = joined(input).split(joined(separator));
    return parts.slice(0, parts.findLastIndex(Boolean) + 1);
  },
  join: (input, separator) => [input.join(joined(separator))],
  compact: (input) => input.filter(Boolean),
  concat: (input, more = []) => [...input, ...more],
  first: (input) => [input[0] ?? ""],
  last: (input) => [input.at(-1) ?? ""],
  reverse: (input) => input.toReversed(),
  size: (input) => [String(input.length === 1 ? joined(input).length : input.length)],
  sort: (input) => input.toSorted(),
  sort_natural: (input) =>
    input.toSorted((a, b) => Number(a.toLowerCase() > b.toLowerCase()) - Number(a.toLowerCase() < b.toLowerCase())),
  sum: (input) => [String(input.reduce((total, text) => total + numberOf(text), 0))],
  uniq: (input) => [...new Set(input)],
  default: (input, otherwise = []) => (joined(input) ? input : otherwise),
};
