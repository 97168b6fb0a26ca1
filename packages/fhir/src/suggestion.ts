import { distance } from "fastest-levenshtein";

/** The candidate that a mistyped word most likely meant, if one is close enough. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const apart = distance(word.toLowerCase(), candidate.toLowerCase());
    if (apart < limit && apart < word.length) [best, limit] = [candidate, apart];
  }
  return best;
}

/** ` Did you mean "x"?`, or nothing, to end a message with. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const meant = closest(word, candidates);
  return meant === undefined ? "" : ` Did you mean "${meant}"?`;
}
