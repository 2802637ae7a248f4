import type { Job } from '../../base/job.js';
import { min, type Range } from '../../base/range.js';
import { finestParts, type Origin, type Piece } from '../../document/pieces/piece.js';
import { ZEROS } from '../../document/pieces/repeat.js';
import type { Rope } from '../../document/rope.js';

/** Up to this many ranges are exact. Beyond, neighbours merge, so that memory stays bounded. */
const EXACT_RANGES = 32_768;
const MAX_RANGES = 131_072;
const FIRST_GAP = 512n;
const PIECES_BETWEEN_CHECKPOINTS = 4096;

/** Joins it to the last if no more than `gap` lies between. Returns how many bytes the ranges have gained. */
function append(ranges: Range[], range: Range, gap: bigint): bigint {
  const last = ranges.at(-1);
  const joins = last !== undefined && range.start - last.end <= gap;
  if (joins) ranges[ranges.length - 1] = { start: last.start, end: range.end };
  else ranges.push(range);
  return range.end - (joins ? last.end : range.start);
}

/** Where some content differs from a base, told from its pieces without reading a byte. */
export class Changes {
  /** In order: every byte that may differ, and a tail that is cut off. Zeros added at the end are left out. */
  readonly ranges: Range[] = [];
  /** How many bytes the ranges hold. */
  total = 0n;
  /** How many bytes of the base stand at another offset now. */
  moved = 0n;
  private gap = 0n;
  private at = 0n;
  private readonly parts: Iterator<Piece>;
  private isComplete = false;

  constructor(
    private readonly base: Origin,
    content: Rope,
  ) {
    this.parts = finestParts(content.pieces());
  }

  /** True if the ranges had to take in unchanged bytes. */
  get areMerged(): boolean {
    return this.gap > 0n;
  }

  /** Goes on to the end, or until what has been found is `enough`. */
  async find(job: Job, enough?: () => boolean): Promise<this> {
    for (let count = 1; !this.isComplete; count++) {
      const next = this.parts.next();
      if (next.done) this.finish();
      else this.take(next.value);
      if (count % PIECES_BETWEEN_CHECKPOINTS !== 0) continue;
      await job.checkpoint();
      if (enough?.()) break;
    }
    return this;
  }

  private take({ origin, start, length }: Piece): void {
    const { at, base } = this;
    this.at += length;
    const end = origin === ZEROS ? min(this.at, base.size) : this.at;
    if ((origin === base && start === at) || end <= at) return;
    if (origin === base) this.moved += length;
    this.add({ start: at, end });
    while (this.ranges.length > (this.areMerged ? MAX_RANGES : EXACT_RANGES)) {
      this.gap = this.gap * 2n || FIRST_GAP;
      this.total = 0n;
      for (const range of this.ranges.splice(0)) this.add(range);
    }
  }

  private finish(): void {
    this.isComplete = true;
    if (this.at < this.base.size) this.add({ start: this.at, end: this.base.size });
  }

  private add(range: Range): void {
    this.total += append(this.ranges, range, this.gap);
  }
}

export function joinedWithin(ranges: readonly Range[], gap: bigint | undefined): readonly Range[] {
  if (gap === undefined) return ranges;
  const joined: Range[] = [];
  for (const range of ranges) append(joined, range, gap);
  return joined;
}

export function findChanges(base: Origin, content: Rope, job: Job): Promise<Changes> {
  return new Changes(base, content).find(job);
}
