import { isObject, parseExact } from "../decimal.ts";
import type { JsonObject } from "../resource.ts";
import { formatLimits } from "./limits.ts";
import type { Parsed } from "./parsed.ts";
import { locator, refused } from "./source-map.ts";

export interface JsonOptions {
  /** Refuses comments and trailing commas, as the specification does. */
  strict?: boolean;
  /** Reads a line break or tab inside a string as the character that it is, with a warning, as HL7's tools do. */
  repair?: boolean;
}

/** Reads a JSON object, keeping the digits of its decimals. */
export function parseJson(text: string, { strict = false, repair = false }: JsonOptions = {}): Parsed {
  const readWithPositions = () =>
    (require("./json-reader.ts") as typeof import("./json-reader.ts")).readJson(text, strict);
  const plain = parsePlain(text);
  if (plain) return { value: plain, issues: [], locate: locator(text, () => readWithPositions().spot) };
  try {
    const { value, issues, spot } = readWithPositions();
    const repaired = repair && issues.some(({ code }) => code === "syntax") && withRawCharacters(text);
    return repaired || { value, issues, locate: locator(text, () => spot) };
  } catch (error) {
    return refused(text, error);
  }
}

/** Noncharacters, which no text has. They stand in for a line break and a tab, so that no position moves. */
const standIns = "\uFDD0\uFDD1";

/** The content, if raw line breaks and tabs in strings are all that is wrong with its syntax. */
function withRawCharacters(text: string): Parsed | undefined {
  let first = -1;
  const masked = text.replace(
    /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"[^"\\]*(?:\\[\s\S][^"\\]*)*"?/g,
    (token, offset: number) => {
      const at = token.startsWith('"') ? token.search(/[\n\t]/) : -1;
      if (at < 0) return token;
      if (first < 0) first = offset + at;
      return token.replace(/[\n\t]/g, (character) => standIns.charAt("\n\t".indexOf(character)));
    },
  );
  if (first < 0) return undefined;
  const { readJson } = require("./json-reader.ts") as typeof import("./json-reader.ts");
  const { value, issues, spot } = readJson(masked, false, (found) =>
    found.replace(/[\uFDD0\uFDD1]/g, (character) => "\n\t".charAt(standIns.indexOf(character))),
  );
  if (issues.some(({ code }) => code === "syntax")) return undefined;
  const message = "A JSON string cannot hold a raw line break or tab. It is kept, but write it as \\n or \\t.";
  const line = text.slice(0, first).split("\n").length;
  return {
    value,
    issues: [...issues, { code: "raw-character", severity: "warning", message, line }],
    locate: locator(text, () => spot),
  };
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
