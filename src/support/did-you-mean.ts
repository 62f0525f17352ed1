import { distance } from 'fastest-levenshtein';

/** The candidate that `name` is most likely a misspelling of. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.min(4, Math.max(name.length > 3 ? 2 : 1, Math.floor(name.length / 3))) + 1;
  for (const candidate of candidates) {
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < bestDistance && candidate !== name) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

/** A sentence to append to a message, with its leading space, or nothing when no candidate is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const suggestion = closest(name, candidates);
  return suggestion === undefined ? '' : ` Did you mean ${suggestion}?`;
}
