import {
  lengthOn,
  longerLength,
  otherSide,
  shorterLength,
  startOn,
  type Difference,
  type Match,
  type Point,
  type Side,
} from './difference.js';
import type { Pair } from './pair.js';
import { sampleDiagonals } from './sampling.js';

/** A match of this length is certainly real, so none is measured further. */
export const CERTAIN_LENGTH = 64 * 1024;
export const SHORTEST_MATCH = 4;
const FIRST_RADIUS = 64;
const NEEDLE_LENGTH = 32;
/** Up to here, sampling is cheap enough to run even after a plain insertion or deletion has been found. */
const SMALL_RADIUS = 4096;

/** How long a match must be to count, after so many bytes that matched nothing. */
const neededAfter = (unmatched: number): number =>
  Math.min(SHORTEST_MATCH + Math.floor(Math.sqrt(unmatched) / 2), CERTAIN_LENGTH / 16);

export async function matchAt(
  pair: Pair,
  gap: Difference,
  { a, b }: Point,
  limit: number = CERTAIN_LENGTH,
): Promise<Match> {
  return { a, b, length: await pair.equalAfter(a, b, Math.min(gap.aEnd - a, gap.bEnd - b, limit)) };
}

/**
 * Where the first `length` bytes of the gap's other side turn up in `side`, between two distances from the
 * gap's start: the end of a plain insertion or deletion.
 */
export async function findSkip(
  pair: Pair,
  gap: Difference,
  side: Side,
  length: number,
  [near, far]: readonly [number, number],
): Promise<Point | undefined> {
  const other = otherSide(side);
  const start = startOn(gap, side);
  const last = Math.min(far, lengthOn(gap, side) - length + 1);
  if (length > lengthOn(gap, other) || near >= last) return undefined;
  const needle = await pair[other].slice(startOn(gap, other), length);
  const found = await pair[side].find(needle, start + near, start + last);
  if (found === undefined) return undefined;
  return side === 'a' ? { a: found, b: gap.bStart } : { a: gap.aStart, b: found };
}

/**
 * Whether a match is long enough to show that bytes have moved. Repeated bytes count for little, as padding
 * matches anywhere.
 */
async function isSignificant(pair: Pair, gap: Difference, match: Match, unmatched: number): Promise<boolean> {
  const [aSkipped, bSkipped] = [match.a - gap.aStart, match.b - gap.bStart];
  const needed =
    neededAfter(unmatched + Math.min(aSkipped, bSkipped)) + Math.log2(1 + Math.abs(aSkipped - bSkipped));
  if (match.length < needed) return false;
  const bytes = await pair.a.slice(match.a, match.length);
  let weight = 1 + match.length / 64;
  for (let index = 1; index < bytes.length && weight < needed; index++) {
    if (bytes[index] !== bytes[index - 1]) weight++;
  }
  return weight >= needed;
}

async function nearestShifted(
  pair: Pair,
  gap: Difference,
  distances: readonly [number, number],
  unmatched: number,
): Promise<Match | undefined> {
  let best: Match | undefined;
  const consider = async ({ a, b }: Point, isWidespread: boolean): Promise<void> => {
    const back = await pair.equalBefore(a, b, Math.min(a - gap.aStart, b - gap.bStart));
    if (best && best.a + best.b <= a + b - 2 * back) return;
    const match = await matchAt(pair, gap, { a: a - back, b: b - back });
    if (isWidespread ? match.length > 0 : await isSignificant(pair, gap, match, unmatched)) best = match;
  };
  for (const side of ['b', 'a'] as const) {
    const point = await findSkip(pair, gap, side, Math.min(NEEDLE_LENGTH, shorterLength(gap)), distances);
    if (point) await consider(point, false);
  }
  const [, radius] = distances;
  if (best && radius > SMALL_RADIUS) return best;
  const aEnd = Math.min(gap.aEnd, gap.aStart + radius);
  const bEnd = Math.min(gap.bEnd, gap.bStart + radius);
  for (const candidate of await sampleDiagonals(pair, { ...gap, aEnd, bEnd }))
    await consider(candidate, candidate.isWidespread);
  return best;
}

/**
 * The first place in a gap where the sides agree again. The search widens step by step, so its cost follows the
 * distance that it covers. It looks furthest along the gap's own diagonal: bytes that were merely overwritten
 * should not be taken for moved ones. `unmatched` is the count of recent unmatched bytes, which raises the
 * length that a match needs.
 */
export async function nearestMatch(
  pair: Pair,
  gap: Difference,
  unmatched: number,
): Promise<Match | undefined> {
  const { aStart, bStart } = gap;
  let walked = 0;
  for (let near = 0, radius = FIRST_RADIUS; near < longerLength(gap); near = radius, radius *= 4) {
    const reach = radius + Math.min(7 * radius, CERTAIN_LENGTH);
    while (walked < reach) {
      const needed = neededAfter(unmatched + walked);
      const step = Math.min(16 + walked, shorterLength(gap) - needed + 1 - walked, reach - walked);
      if (step <= 0) break;
      const found = await pair.nextEqualRun(aStart + walked, bStart + walked, needed, step);
      walked += found ?? step;
      if (found !== undefined) return matchAt(pair, gap, { a: aStart + walked, b: bStart + walked });
    }
    const shifted = await nearestShifted(pair, gap, [near, radius], unmatched);
    if (shifted) return shifted;
  }
  return undefined;
}
