import type { Job } from '../job.js';
import { finestParts, type Origin } from '../pieces/piece.js';
import { ZEROS } from '../pieces/repeat.js';
import { min, type Range } from '../range.js';
import type { Rope } from '../rope/rope.js';

/** Up to this many ranges are exact. Beyond, neighbours merge, so that memory stays bounded. */
const EXACT_RANGES = 32_768;
const MOST_RANGES = 131_072;
const FIRST_GAP = 512n;
const PIECES_BETWEEN_CHECKPOINTS = 4096;

class RangeList {
  ranges: Range[] = [];
  private gap = 0n;

  add(range: Range): void {
    this.append(range);
    while (this.ranges.length > (this.gap === 0n ? EXACT_RANGES : MOST_RANGES)) {
      this.gap = this.gap * 2n || FIRST_GAP;
      for (const earlier of this.ranges.splice(0)) this.append(earlier);
    }
  }

  private append(range: Range): void {
    const last = this.ranges.at(-1);
    if (!last || range.start - last.end > this.gap) this.ranges.push(range);
    else this.ranges[this.ranges.length - 1] = { start: last.start, end: range.end };
  }
}

export interface Changes {
  /** In order: every byte that may differ, and a tail that is cut off. Zeros added at the end are left out. */
  readonly ranges: readonly Range[];
  /** How many bytes of the base stand at another offset now. */
  readonly moved: bigint;
}

/** Where `content` differs from `base`, told from its pieces without reading a byte. */
export async function findChanges(base: Origin, content: Rope, job: Job): Promise<Changes> {
  const list = new RangeList();
  let [at, moved, count] = [0n, 0n, 0];
  for (const { origin, start, length } of finestParts(content.pieces())) {
    const end = origin === ZEROS ? min(at + length, base.size) : at + length;
    if ((origin !== base || start !== at) && at < end) {
      list.add({ start: at, end });
      if (origin === base) moved += length;
    }
    at += length;
    if (++count % PIECES_BETWEEN_CHECKPOINTS === 0) await job.checkpoint();
  }
  if (content.size < base.size) list.add({ start: content.size, end: base.size });
  return { ranges: list.ranges, moved };
}
