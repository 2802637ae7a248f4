import { UnreadableError } from '../base/errors.js';
import { after, attempt, type Eventually } from '../base/eventually.js';
import { lengthOf, MAX_SIZE, min, rangeAt, type Range } from '../base/range.js';
import type { ChunkCache } from './chunk-cache.js';
import { Generation } from './generation.js';
import type { Origin, Piece } from './pieces/piece.js';
import { Rope } from './rope.js';

export const GONE = 'they are gone, as another program has changed their file';
/** Bytes are kept in whole blocks, so that typing does not read for every key. */
const BLOCK = 64n;
/** A script can edit faster than a slow source answers. */
const MOST_READS_AT_ONCE = 1024;

const twins = new WeakMap<Generation, ExactBytes>();
const generationBeneath = new WeakMap<Origin, Generation>();

/**
 * A generation as undo and the clipboard see it. Where the generation itself would show what another program
 * has written, this gives the bytes that were kept in time, and the rest is unreadable.
 */
export class ExactBytes implements Origin {
  readonly size: bigint;
  readonly slow: boolean | undefined;
  readonly cache: ChunkCache | undefined;
  private readonly unkept: Origin;
  private readonly whole: Rope;
  private content: Rope;
  private reads = 0;

  private constructor(private readonly generation: Generation) {
    ({ size: this.size, slow: this.slow, cache: this.cache } = generation as Origin);
    this.unkept = { size: this.size, read: (offset, target) => this.readAndCheck(offset, target) };
    this.content = this.whole = Rope.over(this.unkept);
    generationBeneath.set(this.unkept, generation);
  }

  /** The same piece, held to the bytes that its generation was made with. Any other piece stays as it is. */
  static of(this: void, piece: Piece): Piece {
    const { origin } = piece;
    if (!(origin instanceof Generation)) return piece;
    if (!twins.has(origin)) twins.set(origin, new ExactBytes(origin));
    return { ...piece, origin: twins.get(origin)! };
  }

  read(offset: bigint, target: Uint8Array): Eventually<void> {
    // Streaming a large edit comes this way for every chunk.
    if (this.content === this.whole && this.generation.latest === this.generation)
      return this.readAndCheck(offset, target);
    return attempt(
      () => Rope.fromPieces(this.leaves(rangeAt(offset, target.length))).read(0n, target),
      (error) => {
        if (!(error instanceof UnreadableError)) throw error;
        throw error.moved({ start: offset + error.range.start, end: offset + error.range.end });
      },
    );
  }

  parts(range: Range): Iterable<Piece> {
    const { generation } = this;
    const isLatest = generation.latest === generation && !generation.wasChanged;
    return isLatest
      ? [{ origin: generation, start: range.start, length: lengthOf(range) }]
      : this.finer(range);
  }

  /** Copies these bytes, in the background if they are slow to read. What cannot be copied is left. */
  keep({ start, end }: Range): void {
    if (!this.generation.reader.noticeChange) return;
    const { keepCopy = (bytes) => Rope.of(bytes) } = this.generation.reader;
    const blocks = { start: start - (start % BLOCK), end: min(end + (-end & (BLOCK - 1n)), this.size) };
    for (const { origin, start: at, length } of this.content.pieces(blocks)) {
      if (origin !== this.unkept || this.reads >= MOST_READS_AT_ONCE) continue;
      const bytes = new Uint8Array(Number(length));
      const store = (): void => void (this.content = this.content.splice(at, length, keepCopy(bytes)));
      this.reads++;
      const done = attempt(
        () => after(this.read(at, bytes), store),
        () => undefined,
      );
      void after(done, () => this.reads--);
    }
  }

  isPartlyGone(range: Range): boolean {
    if (!this.slow) void this.generation.reader.noticeChange?.();
    return [...this.leaves(range)].some(({ origin }) => generationBeneath.get(origin)?.wasChanged);
  }

  /** One step down: kept bytes, and for the others what a later save has put in their place. */
  private finer(range: Range): Piece[] {
    const { generation } = this;
    const isSavedOver = generation.latest !== generation && !generation.wasChanged;
    return [...this.content.pieces(range)].flatMap((piece) =>
      piece.origin === this.unkept && isSavedOver
        ? [...generation.parts(rangeAt(piece.start, piece.length))].map(ExactBytes.of)
        : piece,
    );
  }

  /** Without recursion, since there may have been thousands of saves. */
  private *leaves(range: Range): Generator<Piece> {
    const ahead = this.finer(range).reverse();
    for (let piece = ahead.pop(); piece; piece = ahead.pop()) {
      const { origin, start, length } = piece;
      if (!(origin instanceof ExactBytes)) yield piece;
      else for (const part of origin.finer(rangeAt(start, length)).reverse()) ahead.push(part);
    }
  }

  /** The check comes after the read, so that no write can slip between the two. */
  private readAndCheck(offset: bigint, target: Uint8Array): Eventually<void> {
    const { generation } = this;
    const checkIsThere = (): void => {
      if (generation.wasChanged) throw new UnreadableError({ start: offset, end: MAX_SIZE }, GONE);
    };
    const notice = (): Eventually<void> => generation.reader.noticeChange?.();
    // A change is the better reason for a failure, if there was one.
    const explain = (error: unknown): Eventually<void> =>
      after(
        attempt(notice, () => undefined),
        () => {
          checkIsThere();
          throw error;
        },
      );
    checkIsThere();
    const reading = attempt(() => generation.reader.read(offset, target), explain);
    // A save of our own may have overtaken the read, and knows where the bytes are now.
    const readIfOvertaken = (): Eventually<void> =>
      generation.latest === generation ? undefined : this.read(offset, target);
    return after(reading, () => after(after(notice(), checkIsThere), readIfOvertaken));
  }
}
