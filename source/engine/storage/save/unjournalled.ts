// `save --no-journal`: overwrites the target directly, with no crash safety and no undo.
import { describeError, HexinkError, UnreadableError } from '../../base/errors.js';
import { Job } from '../../base/job.js';
import { totalLength, intersect, lengthOf, min, rangeAt, type Range } from '../../base/range.js';
import { chunkCache } from '../../document/chunk-cache.js';
import { Generation, lostBytes } from '../../document/generation.js';
import { Rope } from '../../document/rope.js';
import type { InPlaceOptions } from './in-place.js';
import { overlay } from './journal.js';
import type { SaveTarget } from './save-target.js';
import { changedBlocks, STEP_SIZE, stepBuffer, stepsOf } from './steps.js';

/** The old bytes of this many steps stay in memory, for content that has moved a little. */
const REMEMBERED_STEPS = 32;
const LOST = 'they were overwritten by a save without a journal';

type Write = (offset: bigint, bytes: Buffer, present: Buffer | undefined) => Promise<void>;

function* stepsBackward(ranges: readonly Range[]): Generator<Range> {
  const size = BigInt(STEP_SIZE);
  for (const { start, end } of ranges.toReversed()) {
    for (let to = end; to > start; to -= size) yield { start: to - min(size, to - start), end: to };
  }
}

function* stepsForward(ranges: readonly Range[]): Generator<Range> {
  for (const { offset, length } of stepsOf(ranges)) yield rangeAt(offset, length);
}

/** One pass over the changed ranges, in which the old generation loses its bytes as they are passed. */
class OverwritePass {
  readonly next: Generation;
  /** What the old generation reads after the pass. */
  readonly remains: Rope;

  constructor(
    private readonly current: Generation,
    private readonly content: Rope,
    private readonly ranges: readonly Range[],
  ) {
    this.next = new Generation(current.reader, content.size);
    const [lost] = lostBytes(totalLength(ranges) + 1n, LOST).pieces();
    this.remains = overlay(this.next, current.size, ranges, lost!.origin);
  }

  async run(backward: boolean, job: Job, progress: (share: number) => void, write?: Write): Promise<void> {
    const { current, content } = this;
    const ranges = this.ranges.flatMap((range) => intersect(range, rangeAt(0n, content.size)) ?? []);
    const [total, buffer] = [Number(totalLength(ranges)), stepBuffer()];
    const recent: Range[] = [];
    let old = Rope.over(new Generation(current.reader, current.size));
    let done = 0;
    current.supersede(this.next, old);
    for (const step of backward ? stepsBackward(ranges) : stepsForward(ranges)) {
      await job.checkpoint();
      const bytes = buffer.subarray(0, Number(lengthOf(step)));
      await content.read(step.start, bytes);
      const present = await this.presentBytes(old, step);
      const replaced = intersect(step, rangeAt(0n, current.size));
      if (replaced) {
        const length = lengthOf(replaced);
        old = old.splice(
          step.start,
          length,
          present ? Rope.of(present).slice(0n, length) : lostBytes(length, LOST),
        );
        recent.push(replaced);
      }
      if (recent.length > REMEMBERED_STEPS) old = this.forget(old, recent.shift()!, backward);
      current.supersede(this.next, old);
      await write?.(step.start, bytes, present);
      progress((done += bytes.length) / total);
    }
  }

  private forget(old: Rope, { start, end }: Range, backward: boolean): Rope {
    return backward
      ? old.slice(0n, start).concat(this.remains.slice(start))
      : this.remains.slice(0n, end).concat(old.slice(end));
  }

  /** Zeros past the old end; undefined for a bad sector, which may still take a write. */
  private async presentBytes(old: Rope, { start, end }: Range): Promise<Buffer | undefined> {
    const present = Buffer.alloc(Number(end - start));
    try {
      if (start < old.size) await old.read(start, present.subarray(0, Number(min(end, old.size) - start)));
      return present;
    } catch (error) {
      if (error instanceof UnreadableError) return undefined;
      throw error;
    }
  }
}

/** True for backward. A dry run finds a direction in which no byte is overwritten before it has been read. */
async function chooseDirection(
  target: SaveTarget,
  current: Generation,
  pass: OverwritePass,
  job: Job,
): Promise<boolean> {
  for (const backward of [false, true]) {
    try {
      chunkCache.clear();
      await pass.run(backward, job, (share) => (job.progress = share / 2));
      return backward;
    } catch (error) {
      if (!(error instanceof UnreadableError) || error.reason !== LOST) throw error;
    } finally {
      current.reinstate();
      chunkCache.clear();
    }
  }
  throw new HexinkError(`cannot save ${target.name} without a journal: its bytes have moved both ways`);
}

/** A save in place with no way back. Once it has begun to write it cannot be cancelled. */
export async function saveUnjournalled(
  target: SaveTarget,
  current: Generation,
  content: Rope,
  { ranges, beforeWriting }: InPlaceOptions & { readonly ranges: readonly Range[] },
  job: Job,
): Promise<Generation> {
  const pass = new OverwritePass(current, content, ranges);
  const backward = await chooseDirection(target, current, pass, job);
  await beforeWriting?.();
  const write: Write = async (offset, bytes, present) => {
    const runs = present ? changedBlocks(offset, bytes, present) : [[offset, bytes] as const];
    for (const [at, run] of runs) await target.write(at, run);
  };
  try {
    if (content.size > current.size) await target.resize!(content.size);
    await pass.run(backward, new Job(), (share) => (job.progress = (1 + share) / 2), write);
    if (content.size < current.size) await target.resize!(content.size);
    await target.sync();
  } catch (error) {
    throw new HexinkError(`cannot save ${target.name}: ${describeError(error)}. It may be half-written`);
  }
  current.supersede(pass.next, pass.remains);
  return pass.next;
}
