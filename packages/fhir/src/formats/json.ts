import { isObject, parseExact } from "../decimal.ts";
import type { JsonObject } from "../resource.ts";
import { formatLimits } from "./limits.ts";
import type { Parsed } from "./parsed.ts";
import { locator, refused } from "./source-map.ts";

export interface JsonOptions {
  /** Refuses comments and trailing commas, as the specification does. */
  strict?: boolean;
}

/** Reads a JSON object, keeping the digits of its decimals. */
export function parseJson(text: string, { strict = false }: JsonOptions = {}): Parsed {
  const readWithPositions = () =>
    (require("./json-reader.ts") as typeof import("./json-reader.ts")).readJson(text, strict);
  const plain = parsePlain(text);
  if (plain) return { value: plain, issues: [], locate: locator(text, () => readWithPositions().spot) };
  try {
    const { value, issues, spot } = readWithPositions();
    return { value, issues, locate: locator(text, () => spot) };
  } catch (error) {
    return refused(text, error);
  }
}

/** The native parser's value, when there is nothing to report. It hides duplicate keys, so the keys are counted. */
function parsePlain(text: string): JsonObject | undefined {
  const written = keysWritten(text);
  if (written === undefined) return undefined;
  try {
    const value = parseExact(text);
    return isObject(value) && keysKept(value) === written ? value : undefined;
  } catch {
    return undefined;
  }
}

const [quote, backslash, colon, openBrace, closeBrace, openBracket, closeBracket] = Buffer.from('"\\:{}[]');

/** Nothing, if the text is too deep or has a string that never ends. */
function keysWritten(text: string): number | undefined {
  let keys = 0;
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text.charCodeAt(at);
    if (char === quote) {
      at = endOfString(text, at);
      if (at < 0) return undefined;
    } else if (char === colon) keys++;
    else if (char === closeBrace || char === closeBracket) depth--;
    else if ((char === openBrace || char === openBracket) && ++depth > formatLimits.nesting) return undefined;
  }
  return keys;
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text.charCodeAt(before) === backslash) before--;
    if ((end - before) % 2 === 1) return end;
  }
  return -1;
}

function keysKept(value: unknown): number {
  let keys = 0;
  if (Array.isArray(value)) for (const item of value) keys += keysKept(item);
  else if (isObject(value)) for (const key in value) keys += key === "__proto__" ? 0 : 1 + keysKept(value[key]);
  return keys;
}
