import { UnreadableError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { clamp, max, min, type Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';

const FIRST_STEP = 4096n;
const LONGEST_STEP = 256n * 1024n;

/**
 * Where the run of equal bytes that holds `offset` ends in one direction: just past its last byte, or at its
 * first. An unreadable byte ends a run too.
 */
export async function edgeOfRun(
  content: Rope,
  bounds: Range,
  offset: bigint,
  direction: 'forward' | 'backward',
  job: Job,
): Promise<bigint> {
  const [value] = await content.bytes(offset, offset + 1n);
  const [run, buffer] = [Buffer.alloc(Number(LONGEST_STEP), value), Buffer.alloc(Number(LONGEST_STEP))];
  const isForward = direction === 'forward';
  let limit = isForward ? bounds.end : bounds.start;
  let at = offset;
  for (let step = FIRST_STEP; at !== limit; step = min(2n * step, LONGEST_STEP)) {
    await job.checkpoint(Math.abs(Number(at - offset)), Math.abs(Number(limit - offset)));
    const [start, end] = isForward ? [at, min(at + step, limit)] : [max(at - step, limit), at];
    const chunk = buffer.subarray(0, Number(end - start));
    try {
      await content.read(start, chunk);
    } catch (error) {
      if (!(error instanceof UnreadableError)) throw error;
      limit = isForward ? clamp(error.range.start, start, end - 1n) : clamp(error.range.end, start + 1n, end);
      continue;
    }
    if (!chunk.equals(run.subarray(0, chunk.length))) {
      const differs = (byte: number): boolean => byte !== value;
      return start + BigInt(isForward ? chunk.findIndex(differs) : chunk.findLastIndex(differs) + 1);
    }
    at = isForward ? end : start;
  }
  return at;
}
