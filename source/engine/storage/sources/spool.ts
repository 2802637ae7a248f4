import { wrapError, HexinkError } from '../../base/errors.js';
import { formatSize } from '../../base/text/format.js';
import type { ByteSource } from '../../document/byte-source.js';
import { freeSpace } from '../file-status.js';
import { readAt, toPosition, writeAt } from '../positional-io.js';
import { closeSync, ftruncateSync } from '../system-calls.js';
import { createTemporaryFile } from '../temporary-file.js';

/** So much stays in memory, so that a short stream needs no writable folder. */
const HEAD = 1 << 20;
/** A stream that runs on past this is taken to have no end, however large the disk is. */
export const SPOOL_LIMIT = 16n << 30n;

interface SpoolFile {
  readonly descriptor: number;
  readonly folder: string;
  /** Half of what was free when it was made. */
  readonly room: bigint;
}

function createFile(): SpoolFile {
  const { descriptor, folder } = createTemporaryFile();
  return { descriptor, folder, room: (freeSpace(folder) ?? 2n * SPOOL_LIMIT) / 2n };
}

const isAllZeros = (bytes: Uint8Array): boolean =>
  bytes[0] === 0 && Buffer.compare(bytes.subarray(1), bytes.subarray(0, -1)) === 0;

const descriptorsLeft = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));

/** An append-only store of bytes: the first MiB in memory, the rest in a sparse temporary file that goes when it does. */
export class Spool implements ByteSource {
  size = 0n;
  private readonly head = new Uint8Array(HEAD);
  private file: SpoolFile | undefined;

  /** Adds all of the bytes or, by throwing, none. */
  append(bytes: Uint8Array): void {
    const inHead = Math.min(bytes.length, Math.max(0, HEAD - Number(this.size)));
    if (inHead > 0) this.head.set(bytes.subarray(0, inHead), Number(this.size));
    const size = this.size + BigInt(bytes.length);
    if (inHead < bytes.length) this.writeTail(bytes.subarray(inHead), size);
    this.size = size;
  }

  read(offset: bigint, target: Uint8Array): void {
    const fromHead = this.head.subarray(Number(offset), Number(offset) + target.length);
    target.set(fromHead);
    if (fromHead.length < target.length) {
      readAt(this.file!.descriptor, offset + BigInt(fromHead.length), target.subarray(fromHead.length));
    }
  }

  /** Frees its file now, and not when it is collected. Nothing may read it afterwards. */
  close(): void {
    if (descriptorsLeft.unregister(this)) closeSync(this.file!.descriptor);
    this.file = undefined;
  }

  /** Throws if it could not grow to this size. */
  checkRoom(size: bigint): void {
    if (size <= HEAD) return;
    if (!this.file) descriptorsLeft.register(this, (this.file = createFile()).descriptor, this);
    const { folder, room } = this.file;
    if (size > SPOOL_LIMIT) {
      throw new HexinkError(
        `longer than the limit of ${formatSize(SPOOL_LIMIT)} for a stream; write it to a file first`,
      );
    }
    if (size > room) {
      throw new HexinkError(
        `more than ${formatSize(room)} would take half the free space in ${folder} (TMPDIR names another folder)`,
      );
    }
  }

  private writeTail(bytes: Uint8Array, size: bigint): void {
    this.checkRoom(size);
    const { descriptor, folder } = this.file!;
    try {
      if (isAllZeros(bytes)) ftruncateSync(descriptor, toPosition(size));
      else writeAt(descriptor, size - BigInt(bytes.length), bytes);
    } catch (error) {
      throw wrapError(`cannot write a temporary file in ${folder}`, error);
    }
  }
}
