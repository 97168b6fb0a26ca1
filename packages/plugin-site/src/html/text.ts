const entities: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', "#x27": "'", "#39": "'", nbsp: " " };

/** Undoes the escapes that the site's own markup uses. */
export function unescapeHtml(text: string): string {
  return text.replace(/&(amp|lt|gt|quot|#x27|#39|nbsp);/g, (_, name: string) => entities[name] as string);
}

/** The words of some markup, on one line. */
export function textOf(markup: string): string {
  const spaced = markup.replace(
    /<(script|style|svg)\b.*?<\/\1>|<\/?(?:p|li|t[dh]|d[dt]|br|div|h\d|pre)\b[^>]*>/gs,
    " ",
  );
  return unescapeHtml(spaced.replace(/<[^>]*>/g, ""))
    .replace(/\s+/g, " ")
    .trim();
}

export function shortened(text: string, length: number): string {
  return text.length <= length
    ? text
    : `${text
        .slice(0, length)
        .replace(/\s+\S*$/, "")
        .toWellFormed()}…`;
}
