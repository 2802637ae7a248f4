import { UnreadableError } from '../base/errors.js';
import { andThen, tryCatch, type MaybePromise } from '../base/maybe-promise.js';
import { lengthOf, MAX_SIZE, min, rangeAt, type Range } from '../base/range.js';
import { readIfCached, type ChunkCache } from './chunk-cache.js';
import { readPieces, Generation } from './generation.js';
import type { Origin, Piece } from './pieces/piece.js';
import { Rope } from './rope.js';

export const LOST_TO_OUTSIDE_CHANGE = 'they are gone, as another program has changed their file';
/** Bytes are kept in whole blocks, so that typing does not read for every key. */
const BLOCK = 64n;
/** A script can edit faster than a slow source answers. */
const MAX_READS_AT_ONCE = 1024;

const snapshots = new WeakMap<Generation, GenerationSnapshot>();
const generationOf = new WeakMap<Origin, Generation>();

/**
 * The bytes that a generation had when it was made, for undo and the clipboard. After another program writes to
 * the file, the generation shows the new bytes; this gives the bytes that were copied beforehand, and the rest
 * is unreadable.
 */
export class GenerationSnapshot implements Origin {
  readonly size: bigint;
  readonly slow: boolean | undefined;
  readonly cache: ChunkCache | undefined;
  private readonly uncopied: Origin;
  private readonly whole: Rope;
  private content: Rope;
  private reads = 0;

  private constructor(private readonly generation: Generation) {
    ({ size: this.size, slow: this.slow, cache: this.cache } = generation as Origin);
    this.uncopied = { size: this.size, read: (offset, target) => this.readAndCheck(offset, target) };
    this.content = this.whole = Rope.over(this.uncopied);
    generationOf.set(this.uncopied, generation);
  }

  /** The same piece over its generation's snapshot. A piece of any other origin is returned as it is. */
  static of(this: void, piece: Piece): Piece {
    const { origin } = piece;
    if (!(origin instanceof Generation)) return piece;
    if (!snapshots.has(origin)) snapshots.set(origin, new GenerationSnapshot(origin));
    return { ...piece, origin: snapshots.get(origin)! };
  }

  read(offset: bigint, target: Uint8Array): MaybePromise<void> {
    // Streaming a large edit comes this way for every chunk.
    if (this.content === this.whole && this.generation.latest === this.generation)
      return this.readAndCheck(offset, target);
    return readPieces(this.leaves(rangeAt(offset, target.length)), offset, target);
  }

  parts(range: Range): Iterable<Piece> {
    const { generation } = this;
    const isLatest = generation.latest === generation && !generation.wasChangedOutside;
    return isLatest
      ? [{ origin: generation, start: range.start, length: lengthOf(range) }]
      : this.expand(range);
  }

  /** Copies these bytes, in the background if they are slow to read. Failures are ignored. */
  copy({ start, end }: Range): void {
    if (!this.generation.reader.detectOutsideChange) return;
    const { keepCopy = (bytes) => Rope.of(bytes) } = this.generation.reader;
    const blocks = { start: start - (start % BLOCK), end: min(end + (-end & (BLOCK - 1n)), this.size) };
    for (const { origin, start: at, length } of this.content.pieces(blocks)) {
      if (origin !== this.uncopied || this.reads >= MAX_READS_AT_ONCE) continue;
      const bytes = new Uint8Array(Number(length));
      const store = (): void => void (this.content = this.content.splice(at, length, keepCopy(bytes)));
      this.reads++;
      const done = tryCatch(
        () => andThen(this.read(at, bytes), store),
        () => undefined,
      );
      void andThen(done, () => this.reads--);
    }
  }

  isPartlyLost(range: Range): boolean {
    if (!this.slow) void this.generation.reader.detectOutsideChange?.();
    return [...this.leaves(range)].some(({ origin }) => generationOf.get(origin)?.wasChangedOutside);
  }

  /**
   * Splits a range into copied bytes and the rest. If the file was saved since, the rest is looked up in the
   * next generation.
   */
  private expand(range: Range): Piece[] {
    const { generation } = this;
    const isSavedOver = generation.latest !== generation && !generation.wasChangedOutside;
    return [...this.content.pieces(range)].flatMap((piece) =>
      piece.origin === this.uncopied && isSavedOver
        ? [...generation.parts(rangeAt(piece.start, piece.length))].map(GenerationSnapshot.of)
        : piece,
    );
  }

  /**
   * Applies `expand` until no snapshot is left. It does not recurse, since there may have been thousands of
   * saves.
   */
  private *leaves(range: Range): Generator<Piece> {
    const ahead = this.expand(range).reverse();
    for (let piece = ahead.pop(); piece; piece = ahead.pop()) {
      const { origin, start, length } = piece;
      if (!(origin instanceof GenerationSnapshot)) yield piece;
      else for (const part of origin.expand(rangeAt(start, length)).reverse()) ahead.push(part);
    }
  }

  /** The check comes after the read, so that no write can slip between the two. */
  private readAndCheck(offset: bigint, target: Uint8Array): MaybePromise<void> {
    const { generation } = this;
    const checkIsThere = (): void => {
      if (generation.wasChangedOutside)
        throw new UnreadableError({ start: offset, end: MAX_SIZE }, LOST_TO_OUTSIDE_CHANGE);
    };
    const notice = (): MaybePromise<void> => generation.reader.detectOutsideChange?.();
    // If the file was changed, report that rather than the failed read.
    const explain = (error: unknown): MaybePromise<void> =>
      andThen(
        tryCatch(notice, () => undefined),
        () => {
          checkIsThere();
          throw error;
        },
      );
    checkIsThere();
    if (readIfCached(generation, offset, target)) return undefined;
    const reading = tryCatch(() => generation.reader.read(offset, target), explain);
    // Our own save may have run during the read. Then read again, from where the old bytes are now.
    const readIfOvertaken = (): MaybePromise<void> =>
      generation.latest === generation ? undefined : this.read(offset, target);
    return andThen(reading, () => andThen(andThen(notice(), checkIsThere), readIfOvertaken));
  }
}
