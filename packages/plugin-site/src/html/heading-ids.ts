/** The id that kramdown's GFM mode gives a heading with this text, once it is rendered. */
export function renderedHeadingId(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{Nd}\p{Pc}\- \t]/gu, "")
    .replace(/[ \t]/g, "-");
}

/** The same for plain text, whose `--` and `---` kramdown would make into dashes, and drop. */
export function headingId(text: string): string {
  return renderedHeadingId(text.trim().replace(/-{2,3}/g, ""));
}
