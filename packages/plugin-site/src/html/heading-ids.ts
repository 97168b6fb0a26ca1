/** The id that kramdown's GFM mode gives a heading. It has by then made `--` and `---` into dashes, which it drops. */
export function headingId(text: string): string {
  return text
    .toLowerCase()
    .replace(/-{2,3}|[^\p{L}\p{M}\p{Nd}\p{Pc}\- \t]/gu, "")
    .replace(/[ \t]/g, "-");
}
