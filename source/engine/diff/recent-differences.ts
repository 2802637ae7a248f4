import { longerLength, shiftOf, shorterLength, type Difference } from './difference.js';
import type { Pair } from './pair.js';

/** This many differences are always kept open to revision, and at most twice as many. */
const KEPT = 16_384;
const COST_OF_AN_ENTRY = 8;

/** A replacement of another length counts as two edits. */
function costOf(difference: Difference): number {
  const [shorter, longer] = [shorterLength(difference), longerLength(difference)];
  if (longer === 0) return 0;
  return shorter + longer + COST_OF_AN_ENTRY * (shorter === 0 || shorter === longer ? 1 : 2);
}

/**
 * The latest differences, which may still be revised. A byte inserted into a run of zeros first looks like a
 * changed byte, and the extra length shows only at the end of the run. So each insertion or deletion is slid
 * backwards, and merged with earlier differences where that gives a simpler result.
 */
export class RecentDifferences {
  readonly open: Difference[] = [];
  /** How many more bytes may be read backwards: a bound that keeps the comparison linear. */
  private allowance: number;

  constructor(private readonly pair: Pair) {
    this.allowance = 2 * (pair.a.size + pair.b.size) + 2 ** 24;
  }

  /** Hands over the oldest differences once there are too many. */
  takeOverflow(): Difference[] {
    return this.open.length < 2 * KEPT ? [] : this.open.splice(0, KEPT);
  }

  /** Adds a gap that holds no match, though it may end in equal bytes. */
  async add(gap: Difference): Promise<void> {
    const tail = await this.pair.equalBefore(gap.aEnd, gap.bEnd, shorterLength(gap));
    const difference = { ...gap, aEnd: gap.aEnd - tail, bEnd: gap.bEnd - tail };
    if (shorterLength(difference) > 0) this.open.push(difference);
    else if (longerLength(difference) > 0 && !(await this.splitOverReplacements(difference)))
      await this.merge(difference);
  }

  private async equalBefore(a: number, b: number, limit: number): Promise<number> {
    const count = await this.pair.equalBefore(a, b, Math.min(limit, this.allowance));
    this.allowance -= count;
    return count;
  }

  /** Slides an insertion or deletion back, and merges it with as many differences as is cheapest. */
  private async merge(latest: Difference): Promise<void> {
    const { open } = this;
    let best = { index: open.length, merged: latest, saving: 0 };
    let { aEnd, bEnd } = latest;
    let cost = costOf(latest);
    for (let index = open.length - 1; index >= 0; index--) {
      const { aStart, bStart } = open[index]!;
      const room = Math.min(aEnd - aStart, bEnd - bStart);
      const slid = await this.equalBefore(aEnd, bEnd, room);
      aEnd -= slid;
      bEnd -= slid;
      const merged = { aStart, aEnd, bStart, bEnd };
      cost += costOf(open[index]!);
      if (cost - costOf(merged) > best.saving) best = { index, merged, saving: cost - costOf(merged) };
      if (slid < room) break;
    }
    open.length = best.index;
    if (longerLength(best.merged) > 0) open.push(best.merged);
  }

  /** Where the last few replacements add up to this insertion or deletion, tries each as one of that kind. */
  private async splitOverReplacements(latest: Difference): Promise<boolean> {
    const { open } = this;
    let first = open.length;
    let left = longerLength(latest);
    for (; left > 0 && first > 0 && shiftOf(open[first - 1]!) === 0; first--) {
      left -= longerLength(open[first - 1]!);
    }
    if (left !== 0 || open.length - first < 2) return false;
    const isInsertion = shiftOf(latest) > 0;
    const shares: Difference[] = [];
    let { aEnd: a, bEnd: b } = latest;
    for (let index = open.length - 1; index >= first; index--) {
      const replaced = open[index]!;
      const stretch = isInsertion ? b - replaced.bEnd : a - replaced.aEnd;
      if (stretch <= 0 || (await this.equalBefore(a, b, stretch)) < stretch) return false;
      const [aEnd, bEnd] = [a - stretch, b - stretch];
      [a, b] = isInsertion ? [aEnd, replaced.bStart] : [replaced.aStart, bEnd];
      shares.push({ aStart: a, aEnd, bStart: b, bEnd });
    }
    open.length = first;
    for (const share of shares.reverse()) open.push(share);
    return true;
  }
}
