import { formatLimits, tooLarge } from "./limits.ts";

export type Decoded = { text: string } | { error: string; line?: number };

type WideEncoding = "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

const utf8 = new TextDecoder("utf-8", { fatal: true });

/**
 * A file's text, without byte-order mark and with `\n` line ends. An encoding that nothing states is never guessed.
 * `strict` refuses UTF-16, as the specification does for a resource that is exchanged.
 */
export function decodeText(bytes: Uint8Array, { strict = false }: { strict?: boolean } = {}): Decoded {
  if (bytes.length > formatLimits.fileBytes) return { error: tooLarge(bytes.length, formatLimits.fileBytes) };
  const wide = wideEncoding(bytes);
  if (wide && strict) return { error: `The file is saved as ${wide.toUpperCase()}, but FHIR requires UTF-8.`, line: 1 };
  const decoded = wide ? decodeWide(bytes, wide) : decodeNarrow(bytes);
  if ("error" in decoded) return decoded;
  let { text } = decoded;
  // Tools that add a mark without looking leave more than one.
  if (text.startsWith("\uFEFF")) text = text.replace(/^\uFEFF+/, "");
  if (text.includes("\r")) text = text.replace(/\r\n?/g, "\n");
  const nul = text.indexOf("\0");
  if (nul < 0) return { text };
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

function decodeNarrow(bytes: Uint8Array): Decoded {
  try {
    // Text in a code page is almost never valid UTF-8, whereas editors do leave a stale XML declaration.
    return { text: utf8.decode(bytes) };
  } catch {
    const head = Buffer.from(bytes.subarray(0, 200)).toString("latin1");
    const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/.exec(head)?.[1];
    if (!declared || /^utf-?(8|16)/i.test(declared)) return notUtf8(bytes);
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

function notUtf8(bytes: Uint8Array): Decoded {
  const lenient = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  const again = Buffer.from(lenient);
  let at = 0;
  while (at < bytes.length && bytes[at] === again[at]) at++;
  const before = Buffer.from(bytes.subarray(0, at)).toString("latin1").replace(/\r\n?/g, "\n");
  const byte = (bytes[Math.min(at, bytes.length - 1)] ?? 0).toString(16).toUpperCase();
  return {
    error:
      `The file's encoding is not UTF-8 (byte 0x${byte}). It was probably saved in a legacy code page ` +
      "such as Windows-1252, and which one cannot be told from its bytes. Save it as UTF-8.",
    line: lineAt(before, before.length),
  };
}

function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}
