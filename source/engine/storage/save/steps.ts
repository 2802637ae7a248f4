// Saves and journals work through their ranges in steps of one buffer each.
import { min, type Range } from '../../base/range.js';

export const STEP_SIZE = 256 * 1024;
const BLOCK = 4096;

export interface Step {
  readonly offset: bigint;
  readonly length: number;
  /** How many bytes the steps before it hold. */
  readonly done: bigint;
}

/** Cuts ranges at every multiple of the step size. */
export function* stepsOf(ranges: Iterable<Range>): Generator<Step> {
  const size = BigInt(STEP_SIZE);
  let done = 0n;
  for (const { start, end } of ranges) {
    for (let offset = start; offset < end;) {
      const length = min(end - offset, size - (offset % size));
      yield { offset, length: Number(length), done };
      offset += length;
      done += length;
    }
  }
}

export const stepBuffer = (): Buffer => Buffer.allocUnsafeSlow(STEP_SIZE);

let zeros: Buffer | undefined;

/**
 * The runs of disk blocks in which `bytes`, meant for `offset`, differ from `present` (zeros if absent).
 * Writing only these keeps holes.
 */
export function* changedBlocks(
  offset: bigint,
  bytes: Buffer,
  present: Buffer = (zeros ??= Buffer.alloc(STEP_SIZE)),
): Generator<[offset: bigint, bytes: Buffer]> {
  if (bytes.compare(present, 0, bytes.length) === 0) return;
  let runStart: number | undefined;
  for (
    let from = 0, to = BLOCK - Number(offset % BigInt(BLOCK));
    from < bytes.length;
    from = to, to += BLOCK
  ) {
    const end = Math.min(to, bytes.length);
    if (bytes[from] !== present[from] || bytes.compare(present, from, end, from, end) !== 0) {
      runStart ??= from;
    } else if (runStart !== undefined) {
      yield [offset + BigInt(runStart), bytes.subarray(runStart, from)];
      runStart = undefined;
    }
  }
  if (runStart !== undefined) yield [offset + BigInt(runStart), bytes.subarray(runStart)];
}
