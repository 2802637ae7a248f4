// Finds diagonals on which two windows agree, at a cost that follows the square root of their size.
// A is sampled at every `stride`th offset, and B in bursts of `stride` offsets in a row. So every burst
// that lies inside a match meets exactly one sample, whatever the diagonal and whatever the bytes are.
import type { BufferedReader } from './buffered-reader.js';
import { lengthOn, longerLength, type Difference, type Point } from './difference.js';
import type { Pair } from './pair.js';

const BURSTS = 256;
const MAX_SAMPLES = 2 ** 18;
const MAX_CANDIDATES = 12;
const LONGEST_SAMPLE = 32;

/** The first point seen on a diagonal. It is only likely to match: hashes collide. */
export interface Candidate extends Point {
  /** Long samples agreed in several places, so the diagonal holds even if no one stretch of it is long. */
  readonly isWidespread: boolean;
}

/** Undefined for a run of one byte value, which would match in too many places to mean anything. */
function hashAt({ bytes, start }: BufferedReader, offset: number, length: number): number | undefined {
  const first = bytes[offset - start]!;
  let hash = 0;
  let variety = 0;
  for (let index = offset - start, end = index + length; index < end; index += 2) {
    const word = bytes[index]! | (bytes[index + 1]! << 8);
    variety |= word ^ (first * 0x101);
    hash = Math.imul(hash ^ word, 0x9e3779b1) ^ (hash >>> 15);
  }
  return variety === 0 ? undefined : hash >> 1;
}

function sampleLength(window: number): number {
  if (window <= 64) return 4;
  if (window <= 1024) return 8;
  return window <= 16_384 ? 16 : LONGEST_SAMPLE;
}

/** The diagonals that most samples agree on. */
export async function sampleDiagonals({ a: x, b: y }: Pair, window: Difference): Promise<Candidate[]> {
  const length = sampleLength(longerLength(window));
  const aLength = lengthOn(window, 'a');
  const stride = Math.ceil(Math.max(Math.sqrt(aLength / BURSTS), aLength / MAX_SAMPLES));
  const samples = new Map<number, number>();
  for (let a = window.aStart; a + length <= window.aEnd; a += stride) {
    if (!x.has(a, length)) await x.load(a, length);
    const hash = hashAt(x, a, length);
    if (hash !== undefined && !samples.has(hash)) samples.set(hash, a - window.aStart);
  }

  const diagonals = new Map<number, { a: number; b: number; votes: number }>();
  const spacing = Math.max(stride, Math.floor(lengthOn(window, 'b') / BURSTS));
  for (let burst = window.bStart; burst < window.bEnd && samples.size > 0; burst += spacing) {
    for (let b = burst; b < burst + stride && b + length <= window.bEnd; b++) {
      if (!y.has(b, length)) await y.load(b, length);
      const hash = hashAt(y, b, length);
      const sample = hash === undefined ? undefined : samples.get(hash);
      if (sample === undefined) continue;
      const a = window.aStart + sample;
      const known = diagonals.get(b - a);
      if (known) known.votes++;
      else if (diagonals.size < MAX_SAMPLES) diagonals.set(b - a, { a, b, votes: 1 });
    }
  }
  return [...diagonals.values()]
    .sort((one, other) => other.votes - one.votes || one.a + one.b - other.a - other.b)
    .slice(0, MAX_CANDIDATES)
    .map(({ a, b, votes }) => ({ a, b, isWidespread: length === LONGEST_SAMPLE && votes >= 4 }));
}
