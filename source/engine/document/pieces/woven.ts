import { UnreadableError } from '../../base/errors.js';
import { andThen, tryCatch, type MaybePromise } from '../../base/maybe-promise.js';
import { lengthOf, max, min, rangeAt, type Range } from '../../base/range.js';
import type { Rope } from '../rope.js';
import type { Origin, Piece, Recipe } from './piece.js';

/** Rows closer than a page of the disk are written together anyway, so beyond this many they count as one. */
const SEPARATE_ROW_LIMIT = 16_384n;
const PAGE = 4096n;

/**
 * A rectangle laid among other bytes: of every `stride` bytes, the first `columns` come from `rows` and the
 * others from `between`. Neither may have a gap.
 */
export class Woven implements Origin {
  readonly size: bigint;

  constructor(
    private readonly rows: Rope,
    private readonly between: Rope,
    private readonly columns: bigint,
    private readonly stride: bigint,
  ) {
    this.size = rows.size + between.size;
  }

  read(offset: bigint, target: Uint8Array): MaybePromise<void> {
    const inRows = this.rowBytesBefore(offset);
    const rowBytes = new Uint8Array(Number(this.rowBytesBefore(offset + BigInt(target.length)) - inRows));
    const others = new Uint8Array(target.length - rowBytes.length);
    const bothRead = andThen(this.readInput(true, inRows, rowBytes), () =>
      this.readInput(false, offset - inRows, others),
    );
    return andThen(bothRead, () => {
      const within = (distance: bigint): number => Number(min(max(distance, 0n), BigInt(target.length)));
      const phase = offset % this.stride;
      const [columns, stride] = [within(this.columns), within(this.stride)];
      let [rowEnd, next] = [within(this.columns - phase), within(this.stride - phase)];
      for (let at = 0, fromRows = 0, fromOthers = 0; at < target.length;) {
        while (at < rowEnd) target[at++] = rowBytes[fromRows++]!;
        while (at < next) target[at++] = others[fromOthers++]!;
        rowEnd = Math.min(at + columns, target.length);
        next = Math.min(at + stride, target.length);
      }
    });
  }

  *parts(range: Range): Generator<Piece> {
    const { columns, stride } = this;
    if (stride - columns < PAGE && lengthOf(range) / stride > SEPARATE_ROW_LIMIT) {
      yield { origin: this, start: range.start, length: lengthOf(range) };
      return;
    }
    for (let row = range.start - (range.start % stride); row < range.end; row += stride) {
      const [start, end] = [max(row, range.start), min(row + stride, range.end)];
      const inRows = { start: this.rowBytesBefore(start), end: this.rowBytesBefore(end) };
      const inBetween = { start: start - inRows.start, end: end - inRows.end };
      if (lengthOf(inRows) > 0n) yield* this.rows.pieces(inRows);
      if (lengthOf(inBetween) > 0n) yield* this.between.pieces(inBetween);
    }
  }

  recipe(): Recipe {
    const settings = { columns: String(this.columns), stride: String(this.stride) };
    return { kind: 'woven', settings, blobs: [], inputs: [this.rows, this.between] };
  }

  static revive({ settings, inputs }: Recipe): Woven {
    return new Woven(inputs[0]!, inputs[1]!, BigInt(settings.columns!), BigInt(settings.stride!));
  }

  private rowBytesBefore(offset: bigint): bigint {
    return (offset / this.stride) * this.columns + min(offset % this.stride, this.columns);
  }

  /** What cannot be read is reported by this origin's offsets, up to the end of its first stretch. */
  private readInput(isRows: boolean, offset: bigint, target: Uint8Array): MaybePromise<void> {
    const [width, shift] = isRows ? [this.columns, 0n] : [this.stride - this.columns, this.columns];
    return tryCatch(
      () => (isRows ? this.rows : this.between).read(offset, target),
      (error) => {
        if (!(error instanceof UnreadableError)) throw error;
        const start = max(error.range.start, offset);
        const length = min(error.range.end - start, width - (start % width));
        throw error.withRange(rangeAt((start / width) * this.stride + shift + (start % width), length));
      },
    );
  }
}
