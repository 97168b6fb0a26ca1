import { formatLimits, tooLarge } from "./limits.ts";

export type Decoded = { text: string; repaired?: { message: string; line: number } } | { error: string; line?: number };

type WideEncoding = "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

const utf8 = new TextDecoder("utf-8", { fatal: true });

/**
 * A file's text, without byte-order mark and with `\n` line ends. An encoding that nothing states is never guessed.
 * `strict` refuses UTF-16, as the specification does for a resource that is exchanged. `repair` reads each byte that is
 * not UTF-8 as Windows-1252, and says so.
 */
export function decodeText(
  bytes: Uint8Array,
  { strict = false, repair = false }: { strict?: boolean; repair?: boolean } = {},
): Decoded {
  if (bytes.length > formatLimits.fileBytes) return { error: tooLarge(bytes.length, formatLimits.fileBytes) };
  const wide = wideEncoding(bytes);
  if (wide && strict) return { error: `The file is saved as ${wide.toUpperCase()}, but FHIR requires UTF-8.`, line: 1 };
  const decoded = wide ? decodeWide(bytes, wide) : decodeNarrow(bytes, repair);
  if ("error" in decoded) return decoded;
  let { text } = decoded;
  // Tools that add a mark without looking leave more than one.
  if (text.startsWith("\uFEFF")) text = text.replace(/^\uFEFF+/, "");
  if (text.includes("\r")) text = text.replace(/\r\n?/g, "\n");
  const nul = text.indexOf("\0");
  if (nul < 0) return { ...decoded, text };
  return { error: "The file has a NUL byte, so it is binary or damaged, not text.", line: lineAt(text, nul) };
}

function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
  const [first, second, third, fourth] = bytes;
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? "utf-32le" : "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  if (first === 0 && second === 0 && third === 0xfe && fourth === 0xff) return "utf-32be";
  // With no mark, the ASCII characters that every source has leave their zero bytes all on one side.
  const sample = bytes.subarray(0, 1024);
  if (bytes.length % 2 === 1 || !sample.includes(0)) return undefined;
  let [even, odd] = [0, 0];
  sample.forEach((byte, at) => {
    if (byte === 0 && at % 2 === 0) even++;
    else if (byte === 0) odd++;
  });
  if (Math.max(even, odd) < Math.max(sample.length / 32, 4 * Math.min(even, odd))) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeWide(bytes: Uint8Array, encoding: WideEncoding): Decoded {
  const name = encoding.toUpperCase();
  if (encoding.startsWith("utf-32")) return { error: `The file is saved as ${name}. Save it as UTF-8.` };
  const text = decodeAs(bytes, encoding);
  if (text !== undefined) return { text };
  return { error: `The file starts as ${name}, but is cut short or damaged. Save it again as UTF-8.` };
}

function decodeNarrow(bytes: Uint8Array, repair: boolean): Decoded {
  try {
    // Text in a code page is almost never valid UTF-8, whereas editors do leave a stale XML declaration.
    return { text: utf8.decode(bytes) };
  } catch {
    const head = Buffer.from(bytes.subarray(0, 200)).toString("latin1");
    const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/.exec(head)?.[1];
    if (!declared || /^utf-?(8|16)/i.test(declared)) return notUtf8(bytes, repair);
    const text = decodeAs(bytes, declared);
    if (text !== undefined) return { text };
    return { error: `The file cannot be read as ${declared}, the encoding it declares. Save it as UTF-8.`, line: 1 };
  }
}

function decodeAs(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding as "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** A well-formed UTF-8 character beyond ASCII (RFC 3629), or else one stray byte, in bytes read as Latin-1. */
const beyondAscii =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;

function notUtf8(bytes: Uint8Array, repair: boolean): Decoded {
  const raw = Buffer.from(bytes).toString("latin1").replace(/\r\n?/g, "\n");
  const first = raw.matchAll(beyondAscii).find(([found]) => found.length === 1);
  const line = lineAt(raw, first?.index ?? 0);
  const fault = `The file's encoding is not UTF-8 (byte 0x${first?.[0].charCodeAt(0).toString(16).toUpperCase()}).`;
  if (!repair) {
    const why =
      "It was probably saved in a legacy code page such as Windows-1252, and which one cannot be told from its bytes.";
    return { error: `${fault} ${why} Save it as UTF-8.`, line };
  }
  const legacy = new TextDecoder("windows-1252");
  const text = raw.replace(beyondAscii, (found) => {
    const character = Buffer.from(found, "latin1");
    return found.length === 1 ? legacy.decode(character) : character.toString();
  });
  const message = `${fault} Such bytes are read as Windows-1252, which may be wrong. Save the file as UTF-8.`;
  return { text, repaired: { message, line } };
}

function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}
