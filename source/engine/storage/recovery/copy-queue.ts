import { UnreadableError } from '../../base/errors.js';
import { andThen, tryCatch, type MaybePromise } from '../../base/maybe-promise.js';
import { clamp, min } from '../../base/range.js';
import type { Origin, Piece } from '../../document/pieces/piece.js';

const CHUNK = 1n << 20n;
/** Undo and redo log the same pieces again and again, so recent copies are reused. */
const REMEMBERED_PER_ORIGIN = 64;

interface Copy extends Piece {
  /** Its place among the copied bytes. */
  readonly at: bigint;
  done: bigint;
}

/** Bytes that the log must copy in, because they come from another file or an older generation. */
export class CopyQueue {
  /** True once something has been left out. */
  isIncomplete = false;
  private readonly waiting: Copy[] = [];
  private readonly known = new WeakMap<Origin, Copy[]>();
  private size = 0n;

  /** `fits` says whether there is room for so many bytes. */
  constructor(private readonly fits: (length: bigint) => boolean) {}

  get isEmpty(): boolean {
    return this.waiting.length === 0;
  }

  /** Returns where the piece will stand among the copied bytes. */
  add(piece: Piece): bigint {
    const { origin, start, length } = piece;
    const copies = this.known.get(origin) ?? [];
    const earlier = copies.find((copy) => copy.start <= start && start + length <= copy.start + copy.length);
    if (earlier) return earlier.at + start - earlier.start;
    const copy = { origin, start, length, at: this.size, done: 0n };
    this.size += length;
    this.known.set(origin, [copy, ...copies.slice(0, REMEMBERED_PER_ORIGIN)]);
    if (length <= CHUNK || this.fits(length)) this.waiting.push(copy);
    else this.isIncomplete = true;
    return copy.at;
  }

  /** Hands `keep` one chunk of the newest copy, so that a small edit never waits behind a large one. */
  step(keep: (at: bigint, bytes: Uint8Array) => void): MaybePromise<void> {
    const copy = this.waiting.at(-1);
    if (!copy) return undefined;
    const { origin, done } = copy;
    const start = copy.start + done;
    const advance = (length: bigint): void => {
      copy.done = min(done + length, copy.length);
      const index = copy.done === copy.length ? this.waiting.lastIndexOf(copy) : -1;
      if (index >= 0) this.waiting.splice(index, 1);
    };
    const read = (length: bigint): MaybePromise<void> => {
      const bytes = new Uint8Array(Number(length));
      return tryCatch(
        () =>
          andThen(origin.read(start, bytes), () => {
            keep(copy.at + done, bytes);
            advance(length);
          }),
        (error) => {
          if (!(error instanceof UnreadableError)) throw error;
          if (error.range.start > start) return read(min(error.range.start - start, length - 1n));
          this.isIncomplete = true;
          return advance(clamp(error.range.end - start, 1n, copy.length));
        },
      );
    };
    return read(min(copy.length - done, CHUNK));
  }
}
