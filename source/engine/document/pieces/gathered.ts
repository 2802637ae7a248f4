import { UnreadableError } from '../../base/errors.js';
import { after, attempt, forEachAtOnce, type Eventually } from '../../base/eventually.js';
import { intersect, lengthOf, max, min, rangeAt, type Range } from '../../base/range.js';
import type { Rope } from '../rope.js';
import type { Origin, Piece, Recipe } from './piece.js';

const DENSE_STRIDE = 256n;
const SIFTED_ROWS = 16_384;

/** The first `columns` of every `stride` bytes of a rope, end to end: the bytes of a rectangle. */
export class Gathered implements Origin {
  readonly size: bigint;
  private inputGaps: readonly Range[] | undefined;

  constructor(
    private readonly input: Rope,
    private readonly columns: bigint,
    private readonly stride: bigint,
  ) {
    this.size = this.gatheredBefore(input.size);
  }

  read(offset: bigint, target: Uint8Array): Eventually<void> {
    if (this.stride > DENSE_STRIDE) return this.readRows(offset, target);
    // What lies between the rows may be unreadable, and that is no failure of the rectangle.
    return attempt(
      () => this.sift(offset, target),
      () => this.readRows(offset, target),
    );
  }

  /** Reads all that the rows span, a block at a time, and picks the columns out. */
  private sift(offset: bigint, target: Uint8Array): Eventually<void> {
    const [columns, stride] = [Number(this.columns), Number(this.stride)];
    const phase = Number(offset % this.columns);
    const count = Math.min(target.length, SIFTED_ROWS * columns);
    if (count === 0) return undefined;
    const last = phase + count - 1;
    const spanned = new Uint8Array(Math.floor(last / columns) * stride + (last % columns) + 1 - phase);
    return after(this.input.read((offset / this.columns) * this.stride + BigInt(phase), spanned), () => {
      for (let index = 0, from = 0, column = phase; index < count; index++) {
        target[index] = spanned[from++]!;
        if (++column < columns) continue;
        column = 0;
        from += stride - columns;
      }
      return this.sift(offset + BigInt(count), target.subarray(count));
    });
  }

  private readRows(offset: bigint, target: Uint8Array): Eventually<void> {
    return forEachAtOnce(this.rows(rangeAt(offset, target.length)), ({ at, from }) => {
      const index = Number(at - offset);
      const part = target.subarray(index, index + Number(from.end - from.start));
      const shift = at - from.start;
      return attempt(
        // A row is short, so the cache saves a system call on most of them.
        () => (this.input.peekInto(from.start, part) ? undefined : this.input.read(from.start, part)),
        (error) => {
          if (!(error instanceof UnreadableError)) throw error;
          throw error.moved({
            start: error.range.start + shift,
            end: min(error.range.end, from.end) + shift,
          });
        },
      );
    });
  }

  *parts(range: Range): Generator<Piece> {
    // Telling a vast rectangle row by row would take longer than any use that is made of it.
    if (lengthOf(range) / this.columns > SIFTED_ROWS) {
      yield { origin: this, start: range.start, length: lengthOf(range) };
      return;
    }
    for (const { from } of this.rows(range)) yield* this.input.pieces(from);
  }

  *gaps(range: Range): Generator<Range> {
    for (const { start, end } of (this.inputGaps ??= [...this.input.gaps()])) {
      const gap = intersect(range, { start: this.gatheredBefore(start), end: this.gatheredBefore(end) });
      if (gap) yield gap;
    }
  }

  recipe(): Recipe {
    const settings = { columns: String(this.columns), stride: String(this.stride) };
    return { kind: 'gathered', settings, blobs: [], inputs: [this.input] };
  }

  static revive({ settings, inputs }: Recipe): Gathered {
    return new Gathered(inputs[0]!, BigInt(settings.columns!), BigInt(settings.stride!));
  }

  private gatheredBefore(offset: bigint): bigint {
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
