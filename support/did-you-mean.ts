const letters = (text: string): string => [...text].sort().join('');

/** Two swapped letters are one slip, though they take two edits. */
function slips(wanted: string, candidate: string): number {
  const { distance } = require('fastest-levenshtein') as typeof import('fastest-levenshtein');
  const edits = distance(wanted, candidate);
  return edits === 2 && letters(wanted) === letters(candidate) ? 1 : edits;
}

/** The candidate that `name` is most likely a misspelling of. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase();
  let best: string | undefined;
  let fewest = Math.min(4, Math.max(name.length > 4 ? 2 : 1, Math.floor(name.length / 3))) + 1;
  for (const candidate of candidates) {
    const count = slips(wanted, candidate.toLowerCase());
    if (count >= fewest || candidate === name) continue;
    best = candidate;
    fewest = count;
  }
  return best;
}

/** A sentence to append to a message, with its leading space, or nothing when no candidate is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const suggestion = closest(name, candidates);
  return suggestion === undefined ? '' : ` Did you mean ${suggestion}?`;
}
