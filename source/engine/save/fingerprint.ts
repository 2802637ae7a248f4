import { UnreadableError } from '../errors.js';
import { rangeAt, type Range } from '../range.js';
import type { Rope } from '../rope/rope.js';
import { checksum } from './checksum.js';

const SAMPLES = 16n;
const SAMPLE_SIZE = 2048n;

function samplesOf(size: bigint): Range[] {
  if (size <= SAMPLES * SAMPLE_SIZE) return [rangeAt(0n, size)];
  return Array.from({ length: Number(SAMPLES) }, (_, index) =>
    rangeAt(((size - SAMPLE_SIZE) * BigInt(index)) / (SAMPLES - 1n), SAMPLE_SIZE),
  );
}

/** The checksum of some ranges, end to end. One that cannot be read is left out. */
export async function checksumOf(content: Rope, ranges: readonly Range[]): Promise<number> {
  const read = ({ start, end }: Range): Promise<Uint8Array> =>
    content.bytes(start, end).catch((error: unknown) => {
      if (error instanceof UnreadableError) return new Uint8Array();
      throw error;
    });
  const samples = await Promise.all(ranges.map(read));
  return samples.reduce((sum: number, sample) => checksum(sample, sum), 0);
}

/** Tells one file or disk from another, at a fixed cost: it sums samples spread from the start to the end. */
export function fingerprint(content: Rope): Promise<number> {
  return checksumOf(content, samplesOf(content.size));
}
