import { longerLength, type Difference, type Match } from './difference.js';
import { CERTAIN_LENGTH, findSkip, matchAt } from './nearest-match.js';
import type { Pair } from './pair.js';

const FIRST_RADIUS = 1024;
const LONGEST_MEASURED = 1024 * 1024;
const LONGEST_NEEDLE = 4096;
const TRIES = 6;
/** Unequal bytes this close together are one flaw. */
const FLAW_LENGTH = 8;
const LONGEST_FLAW = 4096;
const SOLID_LENGTH = 128;

// The search widens in rings of distance. Each ring has a budget, in bytes scanned, for searches that find nothing.
const FIRST_ALLOWANCE = 32 * 1024 * 1024;
const ALLOWANCE_PER_BYTE = 1 / 16;
const ALLOWANCE_PER_CALL = 64;
const COST_OF_A_STEP = 8192;
/** After so many short matches, a ring is worth one look however wide it is. */
const MANY_CALLS = 1024;

/**
 * Looks beyond a short match for an insertion or deletion that fits better. In tables, text and padding a short
 * match proves little: with one record removed, the old alignment still matches all but a few bytes of every
 * later one. Its budget grows with the input, which keeps the comparison linear.
 */
export class Lookahead {
  private readonly wasted: number[] = [];
  private calls = 0;
  private work = 0;

  constructor(private readonly pair: Pair) {}

  /** Whether `improve` is worth calling. */
  isWorthTrying(gap: Difference, match: Match): boolean {
    if (match.length >= CERTAIN_LENGTH) return false;
    this.calls++;
    return this.canAfford(gap, 0, FIRST_RADIUS);
  }

  async improve(gap: Difference, match: Match): Promise<Match> {
    let best = match;
    for (let ring = 0, near = 1, far = FIRST_RADIUS; near < longerLength(gap); ring++, near = far, far *= 8) {
      if (best.length >= CERTAIN_LENGTH || !this.canAfford(gap, ring, Math.min(far, longerLength(gap))))
        break;
      this.work = COST_OF_A_STEP + Math.min(far, longerLength(gap));
      const candidate = await this.searchRing(gap, best, near, far);
      if (candidate === best) this.wasted[ring] = (this.wasted[ring] ?? 0) + this.work;
      best = candidate;
    }
    return best;
  }

  private canAfford(gap: Difference, ring: number, width: number): boolean {
    const earned = (gap.aStart + gap.bStart) * ALLOWANCE_PER_BYTE + this.calls * ALLOWANCE_PER_CALL;
    const left = FIRST_ALLOWANCE + earned - (this.wasted[ring] ?? 0);
    return left > (this.calls < MANY_CALLS ? width : 0);
  }

  private async searchRing(gap: Difference, best: Match, near: number, far: number): Promise<Match> {
    for (const side of ['b', 'a'] as const) {
      // Only a longer match than any seen so far is of interest.
      let longest = best.length;
      for (let tries = 0, from = near; tries < TRIES; tries++) {
        const needle = Math.min(Math.max(16, 2 * longest), LONGEST_NEEDLE);
        const point = await findSkip(this.pair, gap, side, needle, [from, far]);
        if (!point) break;
        const candidate = await matchAt(this.pair, gap, point, LONGEST_MEASURED);
        this.work += COST_OF_A_STEP + candidate.length;
        if (candidate.length > best.length && (await this.beats(candidate, best))) best = candidate;
        longest = Math.max(longest, candidate.length);
        from = point.a - gap.aStart + point.b - gap.bStart + 1;
      }
    }
    return best;
  }

  /**
   * True if the current match's diagonal has many flaws over the candidate's bytes, both those in A and those in
   * B.
   */
  private async beats({ a, b, length }: Match, current: Match): Promise<boolean> {
    const diagonal = current.b - current.a;
    const wanted = 2 + Math.floor(Math.sqrt(Math.abs(b - a - diagonal)) / 8);
    const isFlawedAt = (from: number): Promise<boolean> =>
      this.hasFlaws({ a: from, b: from + diagonal, length }, wanted, current.length >= SOLID_LENGTH);
    return (await isFlawedAt(a)) && isFlawedAt(b - diagonal);
  }

  /**
   * True if the stretch has at least `wanted` flaws. On a solid diagonal (one with a long match) only flaws
   * after which it matches again count, since a lasting mismatch is just the next edit. On any other, all bytes
   * that are unequal or out of bounds count.
   */
  private async hasFlaws({ a, b, length }: Match, wanted: number, isSolid: boolean): Promise<boolean> {
    const { pair } = this;
    const start = Math.min(length, Math.max(0, -a, -b));
    const end = Math.max(start, Math.min(length, pair.a.size - a, pair.b.size - b));
    let flaws = isSolid ? 0 : Math.ceil((length - (end - start)) / FLAW_LENGTH);
    for (let at = start; at < end && flaws < wanted; flaws++) {
      at += await pair.equalAfter(a + at, b + at, end - at);
      if (at === end) return false;
      const room = Math.min(LONGEST_FLAW, end - at - FLAW_LENGTH);
      const flaw = isSolid ? await pair.nextEqualRun(a + at, b + at, FLAW_LENGTH, room) : FLAW_LENGTH;
      if (flaw === undefined) return false;
      at += flaw;
    }
    return flaws >= wanted;
  }
}
