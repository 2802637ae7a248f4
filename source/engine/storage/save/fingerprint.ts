import { UnreadableError } from '../../base/errors.js';
import { rangeAt, type Range } from '../../base/range.js';
import { crc32 } from '../../checksums/crc32.js';
import type { Rope } from '../../document/rope.js';
const SAMPLES = 16n;
const SAMPLE_SIZE = 2048n;

function samplesOf(size: bigint): Range[] {
  if (size <= SAMPLES * SAMPLE_SIZE) return [rangeAt(0n, size)];
  return Array.from({ length: Number(SAMPLES) }, (_, index) =>
    rangeAt(((size - SAMPLE_SIZE) * BigInt(index)) / (SAMPLES - 1n), SAMPLE_SIZE),
  );
}

/** The CRC-32 of all the content; undefined if any of it cannot be read. */
export async function crc32IfReadable(content: Rope): Promise<number | undefined> {
  try {
    return crc32(await content.bytes());
  } catch (error) {
    if (error instanceof UnreadableError) return undefined;
    throw error;
  }
}

/** Tells one file or disk from another, at a fixed cost: it sums samples spread from the start to the end. */
export async function fingerprint(content: Rope): Promise<number> {
  const samples = samplesOf(content.size).map(({ start, end }) => crc32IfReadable(content.slice(start, end)));
  return crc32(Buffer.from((await Promise.all(samples)).join()));
}
