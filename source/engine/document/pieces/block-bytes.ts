import { UnreadableError } from '../../base/errors.js';
import { andThen, tryCatch, forEachConcurrently, type MaybePromise } from '../../base/maybe-promise.js';
import { intersect, lengthOf, max, min, rangeAt, type Range } from '../../base/range.js';
import type { Rope } from '../rope.js';
import type { Origin, Piece, Recipe } from './piece.js';

const DENSE_STRIDE = 256n;
const ROWS_PER_READ = 16_384;

/** The first `columns` of every `stride` bytes of a rope, end to end: the bytes of a rectangle. */
export class BlockBytes implements Origin {
  readonly size: bigint;
  private inputGaps: readonly Range[] | undefined;

  constructor(
    private readonly input: Rope,
    private readonly columns: bigint,
    private readonly stride: bigint,
  ) {
    this.size = this.selectedBefore(input.size);
  }

  read(offset: bigint, target: Uint8Array): MaybePromise<void> {
    if (this.stride > DENSE_STRIDE) return this.readRows(offset, target);
    // What lies between the rows may be unreadable, and that is no failure of the rectangle.
    return tryCatch(
      () => this.readSpanned(offset, target),
      () => this.readRows(offset, target),
    );
  }

  /** Reads all that the rows span, a block at a time, and picks the columns out. */
  private readSpanned(offset: bigint, target: Uint8Array): MaybePromise<void> {
    const [columns, stride] = [Number(this.columns), Number(this.stride)];
    const phase = Number(offset % this.columns);
    const count = Math.min(target.length, ROWS_PER_READ * columns);
    if (count === 0) return undefined;
    const last = phase + count - 1;
    const spanned = new Uint8Array(Math.floor(last / columns) * stride + (last % columns) + 1 - phase);
    return andThen(this.input.read((offset / this.columns) * this.stride + BigInt(phase), spanned), () => {
      for (let index = 0, from = 0, column = phase; index < count; index++) {
        target[index] = spanned[from++]!;
        if (++column < columns) continue;
        column = 0;
        from += stride - columns;
      }
      return this.readSpanned(offset + BigInt(count), target.subarray(count));
    });
  }

  private readRows(offset: bigint, target: Uint8Array): MaybePromise<void> {
    return forEachConcurrently(this.rows(rangeAt(offset, target.length)), ({ at, from }) => {
      const index = Number(at - offset);
      const part = target.subarray(index, index + Number(from.end - from.start));
      const shift = at - from.start;
      return tryCatch(
        // A row is short, so the cache saves a system call on most of them.
        () => (this.input.peekInto(from.start, part) ? undefined : this.input.read(from.start, part)),
        (error) => {
          if (!(error instanceof UnreadableError)) throw error;
          throw error.withRange({
            start: error.range.start + shift,
            end: min(error.range.end, from.end) + shift,
          });
        },
      );
    });
  }

  *parts(range: Range): Generator<Piece> {
    // Listing a huge rectangle row by row would cost more than it saves, so it stays one piece.
    if (lengthOf(range) / this.columns > ROWS_PER_READ) {
      yield { origin: this, start: range.start, length: lengthOf(range) };
      return;
    }
    for (const { from } of this.rows(range)) yield* this.input.pieces(from);
  }

  *gaps(range: Range): Generator<Range> {
    for (const { start, end } of (this.inputGaps ??= [...this.input.gaps()])) {
      const gap = intersect(range, { start: this.selectedBefore(start), end: this.selectedBefore(end) });
      if (gap) yield gap;
    }
  }

  recipe(): Recipe {
    const settings = { columns: String(this.columns), stride: String(this.stride) };
    return { kind: 'gathered', settings, blobs: [], inputs: [this.input] };
  }

  static revive({ settings, inputs }: Recipe): BlockBytes {
    return new BlockBytes(inputs[0]!, BigInt(settings.columns!), BigInt(settings.stride!));
  }

  private selectedBefore(offset: bigint): bigint {
    return (offset / this.stride) * this.columns + min(offset % this.stride, this.columns);
  }

  private *rows({ start, end }: Range): Generator<{ at: bigint; from: Range }> {
    for (let row = start / this.columns; row * this.columns < end; row++) {
      const at = max(start, row * this.columns);
      const length = min(end, (row + 1n) * this.columns) - at;
      yield { at, from: rangeAt(row * this.stride + at - row * this.columns, length) };
    }
  }
}
