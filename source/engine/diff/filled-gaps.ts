import { UnreadableError } from '../base/errors.js';
import { clamp, rangeAt } from '../base/range.js';
import { Rope } from '../document/rope.js';

const ERASED = 0xff;

/** The same content, in which addresses that hold nothing read as erased flash does. */
export function withGapsFilled(content: Rope): Rope {
  const read = async (offset: bigint, target: Uint8Array): Promise<void> => {
    try {
      if (target.length > 0) await content.read(offset, target);
    } catch (error) {
      if (!(error instanceof UnreadableError && error.isGap)) throw error;
      const { start, end } = rangeAt(offset, target.length);
      const from = clamp(error.range.start, start, end - 1n);
      const to = clamp(error.range.end, from + 1n, end);
      target.fill(ERASED, Number(from - start), Number(to - start));
      await read(start, target.subarray(0, Number(from - start)));
      await read(to, target.subarray(Number(to - start)));
    }
  };
  return Rope.over({ size: content.size, read });
}
