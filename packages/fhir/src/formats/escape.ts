const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that XML forbids.
const unsafe = /[&<>"\x00-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/g;

const isPlain = /^[ !#-%'-;=?-\uD7FF]*$/;

/** Text made safe for XML or HTML content and double-quoted attributes. What XML cannot hold becomes U+FFFD. */
export function escapeXml(text: string): string {
  return text.toWellFormed().replace(unsafe, (char) => entities[char] ?? "\uFFFD");
}

/** Also keeps line ends and tabs, which a reader turns into spaces in an attribute. */
export function escapeAttribute(text: string): string {
  if (isPlain.test(text)) return text;
  return escapeXml(text).replace(/[\t\n\r]/g, (char) => `&#${char.charCodeAt(0)};`);
}
