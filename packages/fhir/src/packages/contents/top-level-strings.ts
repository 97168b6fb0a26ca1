const [quote, backslash, colon, comma] = [0x22, 0x5c, 0x3a, 0x2c];
const [openBrace, closeBrace, openBracket, closeBracket] = [0x7b, 0x7d, 0x5b, 0x5d];

/** The position of the quote that ends the string which starts at `start`. */
function endOfString(json: Buffer, start: number): number {
  const { length } = json;
  let at = start + 1;
  for (; at < length; at++) {
    const byte = json[at];
    if (byte === quote) break;
    if (byte === backslash) at++;
  }
  return at;
}

function stringAt(json: Buffer, start: number, end: number): string {
  const raw = json.toString("utf8", start + 1, end);
  return raw.includes("\\") ? JSON.parse(`"${raw}"`) : raw;
}

/**
 * The wanted properties of a JSON object that are strings, or nothing if it is no whole object. It skips all else
 * without decoding it: the standard packages hold over 100 MB, and `JSON.parse` takes several times as long.
 */
export function topLevelStrings(json: Buffer, wanted: ReadonlySet<string>): Map<string, string> | undefined {
  const found = new Map<string, string>();
  let [depth, key, inValue] = [0, "", false];
  for (let at = 0; at < json.length; at++) {
    const byte = json[at];
    if (byte === quote) {
      const start = at;
      at = endOfString(json, start);
      if (depth !== 1) continue;
      try {
        if (!inValue) key = stringAt(json, start, at);
        else if (wanted.has(key)) found.set(key, stringAt(json, start, at));
      } catch {
        return undefined;
      }
    } else if (byte === openBrace || byte === openBracket) depth++;
    else if (byte === closeBrace || byte === closeBracket) {
      if (--depth === 0) return byte === closeBrace ? found : undefined;
    } else if (depth === 1 && (byte === colon || byte === comma)) inValue = byte === colon;
  }
  return undefined;
}
