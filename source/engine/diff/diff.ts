// Compares two ropes in one pass, in bounded memory:
// 1. Skip equal bytes.
// 2. At an unequal one, find the nearest place where the sides agree again (nearest-match.ts).
// 3. If that match is short, look for an insertion or deletion that explains more (lookahead.ts).
// 4. Compare the gap before the match in the same way: a smaller gap is searched more closely.
// 5. Record what is left of the gap, revising earlier differences (recent-differences.ts).
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import {
  between,
  longerLength,
  shiftOf,
  shorterLength,
  type Difference,
  type Match,
  type Point,
} from './difference.js';
import { Lookahead } from './lookahead.js';
import { nearestMatch, SHORTEST_MATCH } from './nearest-match.js';
import { Pair } from './pair.js';
import { RecentDifferences } from './recent-differences.js';

/** `shifts` understands insertions and deletions; `offsets` compares each byte with the one at its offset. */
export type DiffMode = 'shifts' | 'offsets';

/** How far a comparison has come. It is valid until the next one is asked for. */
export interface DiffProgress {
  /** The next differences in order, which are final. */
  readonly settled: readonly Difference[];
  /** Those after them up to `reached`, which may still change. */
  readonly open: readonly Difference[];
  readonly reached: Point;
}

const BYTES_PER_REPORT = 16 * 1024 * 1024;
const STEPS_PER_REPORT = 256;
const MAX_DEPTH = 8;
/**
 * Each recently unmatched byte, up to this many, raises the length that a match needs, so that chance matches
 * are ignored.
 */
const MAX_UNMATCHED = 16_384;

async function* followShifts(pair: Pair, sidePair: Pair): AsyncGenerator<DiffProgress> {
  const lookahead = new Lookahead(sidePair);
  const recent = new RecentDifferences(sidePair);
  const goals: Match[] = [{ a: pair.a.size, b: pair.b.size, length: 0 }];
  let at: Point = { a: 0, b: 0 };
  let unmatched = 0;
  let steps = 0;
  for (let goal = goals.at(-1); goal; goal = goals.at(-1)) {
    const equal = await pair.equalAfter(at.a, at.b, Math.min(goal.a - at.a, goal.b - at.b, BYTES_PER_REPORT));
    at = { a: at.a + equal, b: at.b + equal };
    unmatched = Math.max(0, unmatched - 2 * equal);
    if (equal === BYTES_PER_REPORT || ++steps % STEPS_PER_REPORT === 0) {
      yield { settled: recent.takeOverflow(), open: recent.open, reached: at };
      if (equal === BYTES_PER_REPORT) continue;
    }
    const gap = between(at, goal);
    const isSearched = shorterLength(gap) >= SHORTEST_MATCH && goals.length <= MAX_DEPTH;
    const match = isSearched ? await nearestMatch(pair, gap, unmatched) : undefined;
    if (match) {
      goals.push(lookahead.isWorthTrying(gap, match) ? await lookahead.improve(gap, match) : match);
      continue;
    }
    if (shiftOf(gap) === 0 && longerLength(gap) === 1) recent.open.push(gap);
    else await recent.add(gap);
    unmatched = Math.max(0, Math.min(unmatched + shorterLength(gap), MAX_UNMATCHED) - 2 * goal.length);
    at = { a: goal.a + goal.length, b: goal.b + goal.length };
    goals.pop();
  }
  yield { settled: recent.open, open: [], reached: at };
}

async function* compareOffsets(pair: Pair): AsyncGenerator<DiffProgress> {
  const common = Math.min(pair.a.size, pair.b.size);
  let settled: Difference[] = [];
  for (let at = 0; at < common;) {
    const limit = Math.min(common - at, BYTES_PER_REPORT);
    const equal = await pair.equalAfter(at, at, limit);
    const start = (at += equal);
    if (equal < limit) {
      at += (await pair.nextEqualRun(at, at, 1, common - at)) ?? common - at;
      settled.push({ aStart: start, aEnd: at, bStart: start, bEnd: at });
      if (settled.length < STEPS_PER_REPORT) continue;
    }
    yield { settled, open: [], reached: { a: at, b: at } };
    settled = [];
  }
  const reached = { a: pair.a.size, b: pair.b.size };
  if (reached.a !== reached.b) settled.push(between({ a: common, b: common }, reached));
  yield { settled, open: [], reached };
}

/** The differences that turn A into B. Between them the sides are equal, byte for byte. */
export async function* diff(a: Rope, b: Rope, mode: DiffMode, job: Job): AsyncGenerator<DiffProgress> {
  const pair = new Pair(a, b, job);
  for await (const progress of mode === 'offsets'
    ? compareOffsets(pair)
    : followShifts(pair, new Pair(a, b, job))) {
    await job.checkpoint(progress.reached.a + progress.reached.b, pair.a.size + pair.b.size);
    yield progress;
  }
}
