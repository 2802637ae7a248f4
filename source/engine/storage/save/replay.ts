import { UnreadableError } from '../../base/errors.js';
import { Job } from '../../base/job.js';
import type { Journal } from './journal.js';
import type { SaveTarget } from './save-target.js';
import { lengthWithin, stepReader } from './step-reader.js';
import { changedBlocks } from './steps.js';

/** Writes the journal's new bytes to the target. */
export async function writeForward(target: SaveTarget, journal: Journal, job: Job): Promise<void> {
  const { oldSize, newSize } = journal.header;
  if (newSize > oldSize) await target.resize!(newSize);
  for (const step of journal.steps()) {
    await job.checkpoint(journal.total + step.done, 2n * journal.total);
    const after = step.after.subarray(0, lengthWithin(step, newSize));
    for (const [offset, run] of changedBlocks(step.offset, after, step.before))
      await target.write(offset, run);
  }
  if (newSize < oldSize) await target.resize!(newSize);
  await target.sync();
}

/** Writes the journal's old bytes back, however far the save had come. It cannot be cancelled. */
export async function rollBack(target: SaveTarget, journal: Journal): Promise<void> {
  const { oldSize, newSize, ranges } = journal.header;
  await target.abandonWrites?.();
  if (newSize !== oldSize && (await target.currentSize()) !== oldSize) await target.resize!(oldSize);
  const [job, next] = [new Job(), stepReader(target, oldSize, ranges, target.slow)];
  for (const step of journal.steps()) {
    await job.checkpoint();
    const before = step.before.subarray(0, lengthWithin(step, oldSize));
    if (before.length === 0) break;
    // Write only the bytes that differ: the save may have failed because the others are unwritable.
    const present = await next().catch((error: unknown) => {
      if (error instanceof UnreadableError) return step.after;
      throw error;
    });
    for (const [offset, run] of changedBlocks(step.offset, before, present)) {
      const index = Number(offset - step.offset);
      const end = run.findLastIndex((byte, at) => byte !== present[index + at]) + 1;
      await target.write(offset, run.subarray(0, end));
    }
  }
  await target.sync();
}
