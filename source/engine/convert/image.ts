import { HexinkError, UnreadableError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { MAX_SIZE, min, type Range } from '../base/range.js';
import { counted, formatSize } from '../base/text/format.js';
import type { Origin } from '../document/pieces/piece.js';
import { Rope } from '../document/rope.js';

const CHUNK = 256 * 1024;
const GAP_LIMIT = 64n << 20n;

/** Bytes at addresses: what every format is read into and written from. */
export interface Image {
  /** From the lowest address to the highest. Between the stretches of data lie gaps. */
  readonly content: Rope;
  /** The address of its first byte. */
  readonly base: bigint;
  /** Where a program begins to run. */
  readonly start?: bigint;
}

/** Addresses that hold nothing. */
export const GAP: Origin = {
  size: MAX_SIZE,
  gaps: (range) => [range],
  read(start: bigint): never {
    throw new UnreadableError({ start, end: MAX_SIZE }, 'no record holds them', true);
  },
};

/** The bytes in order, each stretch with its offset, stepping over gaps. A chunk is valid until the next. */
export async function* dataChunks(
  content: Rope,
  job: Job,
): AsyncGenerator<[offset: bigint, bytes: Uint8Array]> {
  const buffer = new Uint8Array(CHUNK);
  let gap: Range | undefined;
  for (let offset = 0n; offset < content.size;) {
    await job.checkpoint(offset, content.size);
    if (gap && gap.start <= offset) {
      [offset, gap] = [gap.end, undefined];
      continue;
    }
    const chunk = buffer.subarray(0, Number(min((gap?.start ?? content.size) - offset, BigInt(CHUNK))));
    try {
      await content.read(offset, chunk);
    } catch (error) {
      if (!(error instanceof UnreadableError && error.isGap)) throw error;
      gap = error.range;
      continue;
    }
    yield [offset, chunk];
    offset += BigInt(chunk.length);
  }
}

export function gapSize(content: Rope): bigint {
  let size = 0n;
  for (const { origin, length } of content.pieces()) if (origin === GAP) size += length;
  return size;
}

/** Data at two far-apart addresses would otherwise make gigabytes of filling. */
export function checkGapSize(name: string, gaps: bigint, size: bigint, limit: bigint = GAP_LIMIT): void {
  if (gaps <= limit) return;
  throw new HexinkError(
    `${name}: a gap of ${formatSize(gaps)} (${counted(gaps, 'byte')}) in all would make a binary of ` +
      `${formatSize(size)}; convert with --range to pick a part, or --max-gap to allow it`,
  );
}
