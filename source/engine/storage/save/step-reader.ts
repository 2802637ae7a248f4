import { clamp, type Range } from '../../base/range.js';
import type { ByteSource } from '../../document/byte-source.js';
import { STEP_SIZE, stepBuffer, stepsOf, type Step } from './steps.js';

const MAX_STEPS_AHEAD = 1024;

/** How much of a step lies within `size`. */
export function lengthWithin({ offset, length }: Step, size: bigint): number {
  return Number(clamp(size - offset, 0n, BigInt(length)));
}

/**
 * Each call gives the bytes of the next step of `ranges` that lie within `size`, valid until the call after. A slow
 * source is asked for many short steps at once, so that scattered edits do not cost a round trip each.
 */
export function stepReader(
  source: Pick<ByteSource, 'read'>,
  size: bigint,
  ranges: readonly Range[],
  isSlow: boolean = false,
): () => Promise<Buffer> {
  const steps = stepsOf(ranges);
  const shared = isSlow ? undefined : stepBuffer();
  const asked: { readonly bytes: Buffer; readonly done: Promise<void> }[] = [];
  let askedBytes = 0;
  const ask = async (offset: bigint, bytes: Buffer): Promise<void> => {
    if (bytes.length > 0) await source.read(offset, bytes);
  };
  return async () => {
    while (asked.length < (isSlow ? MAX_STEPS_AHEAD : 1) && askedBytes < STEP_SIZE) {
      const next = steps.next();
      if (next.done) break;
      const length = lengthWithin(next.value, size);
      const bytes = shared?.subarray(0, length) ?? Buffer.allocUnsafe(length);
      const done = ask(next.value.offset, bytes);
      done.catch(() => undefined);
      asked.push({ bytes, done });
      askedBytes += length;
    }
    const { bytes, done } = asked.shift()!;
    askedBytes -= bytes.length;
    await done;
    return bytes;
  };
}
