/** The id that kramdown's GFM mode gives a heading. It has by then made `--` and `---` into dashes, which it drops. */
export function headingId(text: string): string {
  return text
    .trim()
    .toLowerCase()
    .replace(/-{2,3}|[^\p{L}\p{M}\p{Nd}\p{Pc}\- \t]/gu, "")
    .replace(/[ \t]/g, "-");
}

/** Gives ids in turn, numbering repeats from 1. */
export function headingIds(): (text: string) => string {
  const seen = new Map<string, number>();
  return (text) => {
    const id = headingId(text);
    const repeats = seen.get(id) ?? 0;
    seen.set(id, repeats + 1);
    return repeats ? `${id}-${repeats}` : id;
  };
}
