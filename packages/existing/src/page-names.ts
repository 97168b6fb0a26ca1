const smallWords = new Set(
  `a an and as at because but by en for if in neither nor of on only or over per so some than that the to up upon v vs
  versus via when with without yet`.split(/\s+/),
);

/** `general-guidance` and `generalGuidance` both give "General Guidance". */
export function pageTitle(stem: string): string {
  const words = stem.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|\d+/gu) ?? [stem];
  const staysSmall = (word: string, at: number): boolean => at > 0 && at < words.length - 1 && smallWords.has(word);
  return words
    .map((word, at) => (staysSmall(word, at) ? word : word.charAt(0).toUpperCase() + word.slice(1)))
    .join(" ");
}

/** Where a page stands when no config lists it: `index`, then `2_name` by its number, then the rest. */
export function pageRank(stem: string): number {
  return stem === "index" ? -1 : Number(/^(\d+)_/.exec(stem)?.[1] ?? Number.MAX_SAFE_INTEGER);
}
