import { UnreadableError } from '../base/errors.js';
import { tryCatch, type MaybePromise } from '../base/maybe-promise.js';
import { lengthOf, MAX_SIZE, min, type Range } from '../base/range.js';
import type { ByteSource } from './byte-source.js';
import { readIfCached } from './chunk-cache.js';
import { finestParts, type Origin, type Piece } from './pieces/piece.js';
import { Rope } from './rope.js';

export interface PrivateFile {
  readonly descriptor: number;
  readonly close: () => void;
}

/** Reads what a file or a device holds at this moment. */
export interface StorageReader extends Pick<ByteSource, 'read' | 'slow'> {
  /** Stretches that are known to be zeros without reading them, in order. It need not list them all. */
  holes?(): Promise<readonly Range[]>;
  /**
   * Checks whether another program has written, and if so calls `markChangedOutside`. Absent where that cannot
   * be told.
   */
  detectOutsideChange?(): MaybePromise<void>;
  /** For a local file: a new descriptor of it, which stays valid whatever becomes of the document. */
  openAgain?(): PrivateFile;
  /** Stores a copy of bytes that undo needs, out of reach of other programs. If absent, the copy stays in memory. */
  readonly keepCopy?: (bytes: Uint8Array) => Rope;
}

/** How often each reader's bytes have been changed by others. */
const changeCounts = new WeakMap<StorageReader, number>();
const changesTo = (reader: StorageReader): number => changeCounts.get(reader) ?? 0;

/** Bytes that no longer exist anywhere. */
export function lostBytes(length: bigint, reason: string): Rope {
  const read = (offset: bigint): never => {
    throw new UnreadableError({ start: offset, end: MAX_SIZE }, reason);
  };
  return Rope.over({ size: length, read });
}

/**
 * One version of a file or a device: what it held between two saves. The latest generation reads the file
 * directly. An older one reads a rope made of the next generation and the saved copies of the bytes that were
 * overwritten.
 */
export class Generation implements Origin {
  /** Goes up whenever any generation is superseded or reinstated. */
  static revision = 0;
  private superseded: { readonly by: Generation; readonly content: Rope } | undefined;
  private readonly changesBefore: number;
  private wasChangedWhenSuperseded = false;

  constructor(
    readonly reader: StorageReader,
    readonly size: bigint,
  ) {
    this.changesBefore = changesTo(reader);
  }

  /** True if another program wrote to the file while this was its latest generation. */
  get wasChangedOutside(): boolean {
    return this.superseded ? this.wasChangedWhenSuperseded : this.changesBefore !== changesTo(this.reader);
  }

  get slow(): boolean | undefined {
    return this.reader.slow;
  }

  get latest(): Generation {
    let latest = this.superseded?.by;
    while (latest?.superseded) latest = latest.superseded.by;
    return latest ?? this;
  }

  read(offset: bigint, target: Uint8Array): MaybePromise<void> {
    if (readIfCached(this, offset, target)) return undefined;
    if (!this.superseded) return this.readFile(offset, target);
    // Flattening first keeps the stack shallow after thousands of saves.
    const parts = finestParts([{ origin: this, start: offset, length: BigInt(target.length) }]);
    return readPieces(parts, offset, target);
  }

  parts(range: Range): Iterable<Piece> {
    const whole = { origin: this, start: range.start, length: lengthOf(range) };
    return this.superseded?.content.pieces(range) ?? [whole];
  }

  /** Call before the file is overwritten: from now on this generation reads `content`. */
  supersede(by: Generation, content: Rope): void {
    this.wasChangedWhenSuperseded = this.wasChangedOutside;
    this.superseded = { by, content };
    Generation.revision++;
  }

  /** Undoes `supersede`, once the file has been rolled back. */
  reinstate(): void {
    this.superseded = undefined;
    Generation.revision++;
  }

  /** After another program's write: older generations show the new bytes, and lose what was cut off. */
  markChangedOutside(size: bigint): Generation {
    const { latest } = this;
    changeCounts.set(this.reader, changesTo(this.reader) + 1);
    const next = new Generation(this.reader, size);
    const kept = min(size, latest.size);
    const cutOff = lostBytes(latest.size - kept, 'the file was truncated');
    latest.supersede(next, Rope.over(next, 0n, kept).concat(cutOff));
    return next;
  }

  /** A save may overtake a read that waits for a slow link. That then starts again, from where the bytes are now. */
  private readFile(offset: bigint, target: Uint8Array): MaybePromise<void> {
    const { revision } = Generation;
    const reading = this.reader.read(offset, target);
    if (!(reading instanceof Promise) || !this.slow) return reading;
    const finish = (): MaybePromise<void> =>
      Generation.revision === revision ? reading : this.read(offset, target);
    return reading.then(finish, finish);
  }
}

/** Reads pieces that stand for the bytes from `offset` on. An `UnreadableError` gives its range in those offsets. */
export function readPieces(pieces: Iterable<Piece>, offset: bigint, target: Uint8Array): MaybePromise<void> {
  return tryCatch(
    () => Rope.fromPieces(pieces).read(0n, target),
    (error) => {
      if (!(error instanceof UnreadableError)) throw error;
      throw error.withRange({ start: offset + error.range.start, end: offset + error.range.end });
    },
  );
}
