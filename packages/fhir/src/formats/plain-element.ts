const character = String.raw`[^<>&"\x00-\x08\x0B\x0C\x0E-\x1F\uD800-\uDFFF\uFFFE\uFFFF]`;
const run = `${character}*(?:&(?:amp|lt|gt|quot|apos|#x27|#39);${character}*)*`;
const text = new RegExp(`${run}(?:"${run})*`, "y");
/** At most two attributes, with different names and no prefix. */
const tag = new RegExp(
  `<(/?)([a-z][a-z0-9]*)(?: (?!xmlns)([a-z]+)="${run}"(?: (?!xmlns|\\3=)[a-z]+="${run}")?)?(/?)>`,
  "y",
);

/**
 * Whether markup is a well-formed element of the plainest kind, as generated narratives are. It is much quicker than a
 * parser, which must decide when this says no. The first tag is taken as it is, up to its first `>`.
 */
export function isPlainElement(markup: string): boolean {
  const open = [/^<(\w+)/.exec(markup)?.[1]];
  let at = markup.indexOf(">") + 1;
  while (open.length > 0 && open.length < 100) {
    text.lastIndex = at;
    if (!text.test(markup)) return false;
    tag.lastIndex = text.lastIndex;
    const match = tag.exec(markup);
    if (!match) return false;
    at = tag.lastIndex;
    if (match[1] && (match[3] || match[4] || open.pop() !== match[2])) return false;
    if (!match[1] && !match[4]) open.push(match[2]);
  }
  return open.length === 0 && at === markup.length;
}
