// Copies content into a new file, leaving holes for long stretches of zeros.
import type { Job } from '../../base/job.js';
import { totalLength, intersect, rangeAt, type Range } from '../../base/range.js';
import { GenerationSnapshot } from '../../document/generation-snapshot.js';
import { Generation } from '../../document/generation.js';
import type { Piece } from '../../document/pieces/piece.js';
import { ZEROS } from '../../document/pieces/repeat.js';
import type { Rope } from '../../document/rope.js';
import { toPosition, writeAt } from '../positional-io.js';
import { syncFile } from '../sync-and-cleanup.js';
import { ftruncateSync } from '../system-calls.js';
import { changedBlocks, stepBuffer, stepsOf } from './steps.js';

/** Shorter stretches of zeros are not worth knowing of in advance. */
const SHORTEST_HOLE = 1n << 20n;
/** Syncing along the way overlaps the disk's work with ours, and keeps the last sync short. */
const SYNC_EVERY = 32n << 20n;

/** The stretches of some pieces, laid out from `at`, that are known to be zeros without reading them. */
async function* holesIn(pieces: Iterable<Piece>, at: bigint): AsyncGenerator<Range> {
  for (const { origin, start, length } of pieces) {
    const [range, shift] = [rangeAt(start, length), at - start];
    if (length >= SHORTEST_HOLE && origin === ZEROS) {
      yield rangeAt(at, length);
    } else if (length >= SHORTEST_HOLE && origin instanceof GenerationSnapshot) {
      yield* holesIn(origin.parts(range), at);
    } else if (length >= SHORTEST_HOLE && origin instanceof Generation) {
      if (origin.latest !== origin) yield* holesIn(origin.parts(range), at);
      for (const hole of (origin.latest === origin && (await origin.reader.holes?.())) || []) {
        const part = intersect(hole, range);
        if (part) yield { start: part.start + shift, end: part.end + shift };
      }
    }
    at += length;
  }
}

/** The parts of `content` that may hold something other than zeros. */
export async function dataRangesOf(content: Rope): Promise<Range[]> {
  const ranges: Range[] = [];
  let start = 0n;
  for await (const hole of holesIn(content.pieces(), 0n)) {
    ranges.push({ start, end: hole.start });
    start = hole.end;
  }
  return [...ranges, { start, end: content.size }];
}

export interface CopyOptions {
  /** From `dataRangesOf`. */
  readonly ranges: readonly Range[];
  /** Leave a hole for each block of zeros. */
  readonly sparse: boolean;
  readonly durable: boolean;
}

/** Fills an empty file. For a durable copy, the caller must sync it once more afterwards. */
export async function copyInto(
  descriptor: number,
  content: Rope,
  options: CopyOptions,
  job: Job,
): Promise<void> {
  const { ranges, sparse, durable } = options;
  const [total, buffer] = [totalLength(ranges), stepBuffer()];
  let syncing: Promise<void> | undefined;
  let syncedAt = 0n;
  const failures: unknown[] = [];
  try {
    // First, so that a size which the file system cannot hold is refused at once.
    ftruncateSync(descriptor, toPosition(content.size));
    for (const { offset, length, done } of stepsOf(ranges)) {
      await job.checkpoint(done, total);
      const bytes = buffer.subarray(0, length);
      await job.wait(content.read(offset, bytes));
      if (sparse) for (const [at, run] of changedBlocks(offset, bytes)) writeAt(descriptor, at, run);
      else writeAt(descriptor, offset, bytes);
      if (failures.length > 0) break;
      if (!durable || syncing || done - syncedAt < SYNC_EVERY) continue;
      syncedAt = done;
      syncing = syncFile(descriptor)
        .catch((error: unknown) => void failures.push(error))
        .finally(() => (syncing = undefined));
    }
  } finally {
    await syncing;
  }
  if (failures.length > 0) throw failures[0];
}
