import { UnreadableError } from '../base/errors.js';
import { andThen, tryCatch, type MaybePromise } from '../base/maybe-promise.js';
import { lengthOf, MAX_SIZE, min, rangeAt, type Range } from '../base/range.js';
import type { ChunkCache } from './chunk-cache.js';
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
 * A generation as undo and the clipboard see it. Where the generation itself would show what another program
 * has written, this gives the bytes that were kept in time, and the rest is unreadable.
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

  /** The same piece, held to the bytes that its generation was made with. Any other piece stays as it is. */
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

  /** Copies these bytes, in the background if they are slow to read. What cannot be copied is left. */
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

  /** One step down: kept bytes, and for the others what a later save has put in their place. */
  private expand(range: Range): Piece[] {
    const { generation } = this;
    const isSavedOver = generation.latest !== generation && !generation.wasChangedOutside;
    return [...this.content.pieces(range)].flatMap((piece) =>
      piece.origin === this.uncopied && isSavedOver
        ? [...generation.parts(rangeAt(piece.start, piece.length))].map(GenerationSnapshot.of)
        : piece,
    );
  }

  /** Without recursion, since there may have been thousands of saves. */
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
    // A change is the better reason for a failure, if there was one.
    const explain = (error: unknown): MaybePromise<void> =>
      andThen(
        tryCatch(notice, () => undefined),
        () => {
          checkIsThere();
          throw error;
        },
      );
    checkIsThere();
    const reading = tryCatch(() => generation.reader.read(offset, target), explain);
    // A save of our own may have overtaken the read, and knows where the bytes are now.
    const readIfOvertaken = (): MaybePromise<void> =>
      generation.latest === generation ? undefined : this.read(offset, target);
    return andThen(reading, () => andThen(andThen(notice(), checkIsThere), readIfOvertaken));
  }
}
