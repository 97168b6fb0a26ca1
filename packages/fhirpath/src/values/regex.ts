const known = new Map<string, RegExp | undefined>();

/** A regex from a definition, which is written for Java. Undefined when JavaScript cannot read it. */
export function regexOf(source: string, whole = false): RegExp | undefined {
  const key = `${whole}${source}`;
  if (!known.has(key)) {
    const [, inline = "", body = ""] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(source) ?? [];
    const flags = [...new Set(`s${inline}${/\\[pP]\{/.test(body) ? "u" : ""}`)].join("");
    try {
      known.set(key, new RegExp(whole ? `^(?:${body})$` : body, flags));
    } catch {
      known.set(key, undefined);
    }
  }
  return known.get(key);
}
