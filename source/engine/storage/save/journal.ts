// A journal holds, in order: a header frame whose blob lists the ranges, their old bytes, their new bytes, and a
// seal (a checksum, written last, that shows the journal is complete). The header's keys are stored on disk.
import type { Job } from '../../base/job.js';
import { totalLength, lengthOf, max, min, type Range } from '../../base/range.js';
import { crc32 } from '../../checksums/crc32.js';
import type { Origin, Piece } from '../../document/pieces/piece.js';
import { ZEROS } from '../../document/pieces/repeat.js';
import { Rope } from '../../document/rope.js';
import { readAt, writeAt } from '../positional-io.js';
import { encodeFrame, readFrame } from '../state-folder/frames.js';
import { fstatSync } from '../system-calls.js';
import { stepReader } from './step-reader.js';
import { changedBlocks, stepBuffer, stepsOf, type Step } from './steps.js';

const FORMAT = 'hexink-journal';
const FORMAT_VERSION = 1;
const SEAL = 'SEAL';
const SEAL_LENGTH = 8;

export interface JournalHeader {
  readonly identity?: string;
  readonly uniqueId?: string;
  /** The store's version and the fingerprint of its bytes, before the save. */
  readonly version?: string;
  readonly fingerprint?: number;
  readonly oldSize: bigint;
  readonly newSize: bigint;
  readonly ranges: readonly Range[];
}

interface HeaderFields extends Omit<JournalHeader, 'oldSize' | 'newSize' | 'ranges'> {
  readonly format: string;
  readonly formatVersion: number;
  readonly oldSize: string;
  readonly newSize: string;
}

/** Valid until the next is asked for. `before` is zeros past the old size, and `after` past the new one. */
export interface JournalStep extends Step {
  readonly before: Buffer;
  readonly after: Buffer;
}

function encodeHeader({ ranges, oldSize, newSize, ...rest }: JournalHeader): Buffer {
  const table = Buffer.alloc(ranges.length * 16);
  for (const [index, range] of ranges.entries()) {
    table.writeBigUInt64LE(range.start, index * 16);
    table.writeBigUInt64LE(lengthOf(range), index * 16 + 8);
  }
  const sizes = { oldSize: String(oldSize), newSize: String(newSize) };
  const fields: HeaderFields = { format: FORMAT, formatVersion: FORMAT_VERSION, ...rest, ...sizes };
  return encodeFrame(fields, [table]);
}

function decodeRanges(table: Buffer): Range[] {
  return Array.from({ length: table.length / 16 }, (_, index) => {
    const start = table.readBigUInt64LE(index * 16);
    return { start, end: start + table.readBigUInt64LE(index * 16 + 8) };
  });
}

export function padded(content: Rope, size: bigint): Rope {
  return content.concat(Rope.over(ZEROS, 0n, size - content.size));
}

/** `size` bytes of `beneath`, with `ranges` taken from `saved`, where they lie end to end from `start`. */
export function overlay(
  beneath: Origin,
  size: bigint,
  ranges: readonly Range[],
  saved: Origin,
  start: bigint = 0n,
): Rope {
  function* pieces(): Generator<Piece> {
    let at = 0n;
    for (const range of ranges) {
      if (range.start >= size) break;
      yield { origin: beneath, start: at, length: range.start - at };
      at = min(range.end, size);
      yield { origin: saved, start, length: at - range.start };
      start += lengthOf(range);
    }
    yield { origin: beneath, start: at, length: size - at };
  }
  return Rope.fromPieces(pieces());
}

/** The old and the new value of every byte that a save in place will write. */
export class Journal {
  /** How many bytes the ranges hold. */
  readonly total: bigint;

  private constructor(
    readonly descriptor: number,
    readonly header: JournalHeader,
    /** Where the old bytes begin. */
    readonly start: bigint,
  ) {
    this.total = totalLength(header.ranges);
  }

  static sizeFor(ranges: readonly Range[]): bigint {
    return 2n * totalLength(ranges) + BigInt(ranges.length * 16);
  }

  /** Writes a whole journal. The caller syncs it. */
  static async write(
    descriptor: number,
    header: JournalHeader,
    [before, after]: readonly [Rope, Rope],
    job: Job,
    isSlow: boolean = false,
  ): Promise<Journal> {
    const frame = encodeHeader(header);
    writeAt(descriptor, 0n, frame);
    const journal = new Journal(descriptor, header, BigInt(frame.length));
    const size = max(before.size, after.size);
    const sides = [before, after].map((content, index) => ({
      next: stepReader(padded(content, size), size, header.ranges, isSlow),
      start: journal.start + BigInt(index) * journal.total,
    }));
    let sum = 0;
    for (const { done } of stepsOf(header.ranges)) {
      await job.checkpoint(done, 2n * journal.total);
      for (const { next, start } of sides) {
        const bytes = await job.wait(next());
        sum = crc32(bytes, sum);
        for (const [at, run] of changedBlocks(start + done, bytes)) writeAt(descriptor, at, run);
      }
    }
    writeAt(descriptor, journal.sealOffset, Journal.seal(sum));
    return journal;
  }

  /** `unsealed`: its save had not begun to write. `unusable`: damaged, or from a newer hexink. */
  static async read(descriptor: number, job: Job): Promise<Journal | 'unsealed' | 'unusable'> {
    const { size } = fstatSync(descriptor, { bigint: true });
    const seal = Buffer.alloc(SEAL_LENGTH);
    readAt(descriptor, max(size - BigInt(SEAL_LENGTH), 0n), seal);
    const frame = readFrame<HeaderFields>(descriptor, 0n, size);
    if (!frame) return seal.toString('latin1').startsWith(SEAL) ? 'unusable' : 'unsealed';
    const { fields, blob, end } = frame;
    if (fields.format !== FORMAT || fields.formatVersion !== FORMAT_VERSION) return 'unusable';
    const sizes = { oldSize: BigInt(fields.oldSize), newSize: BigInt(fields.newSize) };
    const journal = new Journal(descriptor, { ...fields, ...sizes, ranges: decodeRanges(blob) }, end);
    if (size < journal.sealOffset + BigInt(SEAL_LENGTH)) return 'unsealed';
    let sum = 0;
    for (const { before, after, done } of journal.steps()) {
      await job.checkpoint(done, journal.total);
      sum = crc32(after, crc32(before, sum));
    }
    return seal.equals(Journal.seal(sum)) ? journal : 'unusable';
  }

  private static seal(sum: number): Buffer {
    const seal = Buffer.alloc(SEAL_LENGTH, SEAL);
    seal.writeUInt32LE(sum, SEAL.length);
    return seal;
  }

  *steps(): Generator<JournalStep> {
    const buffers = [stepBuffer(), stepBuffer()] as const;
    for (const step of stepsOf(this.header.ranges)) {
      const [before, after] = [buffers[0].subarray(0, step.length), buffers[1].subarray(0, step.length)];
      const count =
        readAt(this.descriptor, this.start + step.done, before) +
        readAt(this.descriptor, this.start + this.total + step.done, after);
      if (count < 2 * step.length) throw new Error('its journal was cut short');
      yield { ...step, before, after };
    }
  }

  private get sealOffset(): bigint {
    return this.start + 2n * this.total;
  }
}
