import { distance } from 'fastest-levenshtein';

/** The end of a message about an unknown name: `; did you mean "goto"?`. */
export function didYouMean(given: string, known: Iterable<string>): string {
  const wanted = given.slice(0, 100).toLowerCase();
  const letters = (text: string): string => [...text].sort().join('');
  let best: string | undefined;
  let bestScore = Infinity;
  for (const name of known) {
    const candidate = name.toLowerCase();
    // Swapped letters and a name cut short are likelier slips than their edit distance says.
    const likely = letters(candidate) === letters(wanted) || candidate.startsWith(wanted);
    const score = distance(wanted, candidate) * (likely ? 0.3 : 1);
    if (score < bestScore) [best, bestScore] = [name, score];
  }
  return best === undefined ? '' : `; did you mean "${best}"?`;
}
