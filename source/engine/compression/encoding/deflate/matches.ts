// Finds the ways in which each place of some bytes repeats an earlier one, and the cheapest way through them.
import { DISTANCES, FIRST_LENGTH, LENGTHS, LONGEST_MATCH, SHORTEST_MATCH, type BySymbol } from './codes.js';

const HASH_BITS = 16;
const DEEPEST_SEARCH = 96;
const NONE = -(2 ** 30);

/** A step is a match, `distance << 9 | length`, or a literal, which has a length of 1 and no distance. */
export const lengthOf = (step: number): number => step & 0x1ff;
export const distanceOf = (step: number): number => step >> 9;

/**
 * For each place from `from` on: the nearest match of each length that no nearer one has, and then a 0.
 * The places that share a hash form a search tree. Each new one becomes its root, so the nearest are met first.
 */
export function findMatches(bytes: Uint8Array, from: number, window: number): Int32Array {
  let matches = new Int32Array(2 * bytes.length);
  let count = 0;
  const roots = new Int32Array(1 << HASH_BITS).fill(NONE);
  const children = new Int32Array(2 * bytes.length);
  for (let at = 0; at < bytes.length; at++) {
    if (count + LONGEST_MATCH > matches.length) {
      const larger = new Int32Array(2 * count + LONGEST_MATCH * 2);
      larger.set(matches);
      matches = larger;
    }
    const most = Math.min(LONGEST_MATCH, bytes.length - at);
    if (most >= SHORTEST_MATCH) {
      const hash =
        Math.imul((bytes[at]! << 16) | (bytes[at + 1]! << 8) | bytes[at + 2]!, 0x9e3779b1) >>>
        (32 - HASH_BITS);
      let other = roots[hash]!;
      roots[hash] = at;
      // The links that wait for the next lower and the next higher place, and how many bytes those are known to share.
      let [lower, higher, lowerShares, higherShares] = [2 * at, 2 * at + 1, 0, 0];
      let [lowerRest, higherRest] = [NONE, NONE];
      for (
        let depth = 0, longest = SHORTEST_MATCH - 1;
        depth < DEEPEST_SEARCH && at - other <= window;
        depth++
      ) {
        let length = Math.min(lowerShares, higherShares);
        while (length < most && bytes[other + length] === bytes[at + length]) length++;
        if (length > longest && at >= from) matches[count++] = ((at - other) << 9) | (longest = length);
        if (length === most) {
          lowerRest = children[2 * other]!;
          higherRest = children[2 * other + 1]!;
          break;
        }
        if (bytes[other + length]! < bytes[at + length]!) {
          children[lower] = other;
          other = children[(lower = 2 * other + 1)]!;
          lowerShares = length;
        } else {
          children[higher] = other;
          other = children[(higher = 2 * other)]!;
          higherShares = length;
        }
      }
      children[lower] = lowerRest;
      children[higher] = higherRest;
    }
    if (at >= from) matches[count++] = 0;
  }
  return matches;
}

/** The steps that take the fewest bits, if each symbol takes as many as `costs` says. */
export function cheapestSteps(bytes: Uint8Array, matches: Int32Array, costs: BySymbol): Int32Array {
  const literalCosts = Float64Array.from(costs.literals);
  const lengthCosts = Float64Array.from(
    LENGTHS.symbolOf,
    (symbol) => literalCosts[FIRST_LENGTH + symbol]! + LENGTHS.extraBits[symbol]!,
  );
  const distanceCosts = Float64Array.from(
    DISTANCES.extraBits,
    (bits, symbol) => costs.distances[symbol]! + bits,
  );
  // For each place: the least cost of getting there, and the last step on that way.
  const least = new Float64Array(bytes.length + 1).fill(Infinity, 1);
  const arrivals = new Int32Array(bytes.length + 1);
  for (let at = 0, index = 0; at < bytes.length; at++) {
    const withLiteral = least[at]! + literalCosts[bytes[at]!]!;
    if (withLiteral < least[at + 1]!) {
      least[at + 1] = withLiteral;
      arrivals[at + 1] = 1;
    }
    for (let length = SHORTEST_MATCH, match; (match = matches[index++]!) !== 0;) {
      const withDistance = least[at]! + distanceCosts[DISTANCES.symbolOf[distanceOf(match)]!]!;
      // Within a long run, trying every length would take long and gain next to nothing.
      if (lengthOf(match) === LONGEST_MATCH) length = LONGEST_MATCH;
      for (; length <= lengthOf(match); length++) {
        const cost = withDistance + lengthCosts[length]!;
        if (cost >= least[at + length]!) continue;
        least[at + length] = cost;
        arrivals[at + length] = (distanceOf(match) << 9) | length;
      }
    }
  }
  // The way back is written over the places that it has passed.
  let first = arrivals.length;
  for (let at = bytes.length; at > 0; at -= lengthOf(arrivals[first]!)) arrivals[--first] = arrivals[at]!;
  return arrivals.subarray(first);
}
