import type { ByteClass } from '../base/byte-class.js';
import { UnreadableError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { intersect, lengthOf, min, type Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import { Histogram } from './histogram.js';

/** What a stretch of the file is like. */
export interface Summary {
  /** From 0 to 1: its share of the most that so many bytes could have. */
  readonly entropy: number;
  /** Undefined for a mixture. */
  readonly byteClass: ByteClass | undefined;
}

interface Cell {
  readonly range: Range;
  readonly histogram: Histogram;
  /** How many blocks have been tried. */
  samples: number;
  summary?: Summary;
}

const BLOCK = 4096n;
/** More samples than this would not change what one cell shows. */
const MAX_SAMPLES = 4096;
const MAX_SAMPLES_IF_SLOW = 2;

/** Equal shares of `bounds`, as many as `count` but none much shorter than a row. */
export function divide(bounds: Range, count: number): Range[] {
  const parts = min(BigInt(count), (lengthOf(bounds) + 15n) / 16n);
  const edge = (index: number): bigint => bounds.start + (lengthOf(bounds) * BigInt(index)) / parts;
  return Array.from({ length: Number(parts) }, (_, index) => ({ start: edge(index), end: edge(index + 1) }));
}

/** A step near the golden section that visits each of so many blocks once: any first few lie well apart. */
function spreadingStep(blocks: bigint): bigint {
  const divisor = (one: bigint, other: bigint): bigint => (other === 0n ? one : divisor(other, one % other));
  let step = (blocks * 618_034n) / 1_000_000n;
  while (divisor(step, blocks) !== 1n) step++;
  return step;
}

/** A map of some content in a few cells. Each is sampled once at first, and more closely with every `refine`. */
export class Overview {
  readonly cells: readonly Cell[];
  private readonly maxSamples: number;
  private readonly buffer = new Uint8Array(Number(BLOCK));

  /** What an `earlier` overview knows is kept outside the `changed` range, and shown until sampled inside. */
  constructor(
    readonly content: Rope,
    ranges: readonly Range[],
    isSlow: boolean,
    earlier?: { readonly overview: Overview; readonly changed: Range },
  ) {
    this.maxSamples = isSlow ? MAX_SAMPLES_IF_SLOW : MAX_SAMPLES;
    this.cells = ranges.map((range, index) => {
      const old = earlier?.overview.cells[index];
      const isSame = old?.range.start === range.start && old.range.end === range.end;
      if (isSame && !intersect(range, earlier!.changed)) return old;
      return { range, histogram: new Histogram(), samples: 0, summary: old?.summary };
    });
  }

  get isFinished(): boolean {
    return this.cells.every((cell) => cell.samples >= this.samplesFor(cell));
  }

  /** Doubles the samples of each cell. */
  async refine(job: Job): Promise<void> {
    for (const cell of this.cells) {
      const wanted = Math.min(2 * cell.samples + 1, this.samplesFor(cell));
      if (cell.samples < wanted) await this.sample(cell, wanted, job);
    }
  }

  private samplesFor({ range }: Cell): number {
    return Math.min(Math.ceil(Number(lengthOf(range)) / Number(BLOCK)), this.maxSamples);
  }

  private async sample(cell: Cell, wanted: number, job: Job): Promise<void> {
    const { range, histogram } = cell;
    const blocks = (lengthOf(range) + BLOCK - 1n) / BLOCK;
    const step = spreadingStep(blocks);
    while (cell.samples < wanted) {
      await job.checkpoint();
      const start = range.start + ((BigInt(cell.samples++) * step) % blocks) * BLOCK;
      const block = this.buffer.subarray(0, Number(min(BLOCK, range.end - start)));
      try {
        await this.content.read(start, block);
        histogram.add(block);
      } catch (error) {
        if (!(error instanceof UnreadableError)) throw error;
      }
    }
    const most = Math.log2(Math.min(256, Math.max(2, histogram.total)));
    cell.summary = histogram.total
      ? { entropy: histogram.entropy / most, byteClass: histogram.prevailingClass }
      : undefined;
  }
}
