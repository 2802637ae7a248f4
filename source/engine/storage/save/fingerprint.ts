import { UnreadableError } from '../../base/errors.js';
import { rangeAt, type Range } from '../../base/range.js';
import type { Rope } from '../../document/rope.js';
import { checksum } from '../state-folder/checksum.js';
const SAMPLES = 16n;
const SAMPLE_SIZE = 2048n;

function samplesOf(size: bigint): Range[] {
  if (size <= SAMPLES * SAMPLE_SIZE) return [rangeAt(0n, size)];
  return Array.from({ length: Number(SAMPLES) }, (_, index) =>
    rangeAt(((size - SAMPLE_SIZE) * BigInt(index)) / (SAMPLES - 1n), SAMPLE_SIZE),
  );
}

/** Undefined if any of it cannot be read. */
export async function checksumOf(content: Rope): Promise<number | undefined> {
  try {
    return checksum(await content.bytes());
  } catch (error) {
    if (error instanceof UnreadableError) return undefined;
    throw error;
  }
}

/** Tells one file or disk from another, at a fixed cost: it sums samples spread from the start to the end. */
export async function fingerprint(content: Rope): Promise<number> {
  const samples = samplesOf(content.size).map(({ start, end }) => checksumOf(content.slice(start, end)));
  return checksum(Buffer.from((await Promise.all(samples)).join()));
}
