import { UnreadableError } from '../errors.js';
import { attempt, forEachAtOnce, type Eventually } from '../eventually.js';
import { max, min, rangeAt, type Range } from '../range.js';
import type { Rope } from '../rope/rope.js';
import type { Origin, Piece, Recipe } from './piece.js';

/** The first `columns` of every `stride` bytes of a rope, end to end: the bytes of a rectangle. */
export class Gathered implements Origin {
  readonly size: bigint;

  constructor(
    private readonly input: Rope,
    private readonly columns: bigint,
    private readonly stride: bigint,
  ) {
    this.size = (input.size / stride) * columns + min(input.size % stride, columns);
  }

  read(offset: bigint, target: Uint8Array): Eventually<void> {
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
    for (const { from } of this.rows(range)) yield* this.input.pieces(from);
  }

  recipe(): Recipe {
    const settings = { columns: String(this.columns), stride: String(this.stride) };
    return { kind: 'gathered', settings, blobs: [], inputs: [this.input] };
  }

  static revive({ settings, inputs }: Recipe): Gathered {
    return new Gathered(inputs[0]!, BigInt(settings.columns!), BigInt(settings.stride!));
  }

  private *rows({ start, end }: Range): Generator<{ at: bigint; from: Range }> {
    for (let row = start / this.columns; row * this.columns < end; row++) {
      const at = max(start, row * this.columns);
      const length = min(end, (row + 1n) * this.columns) - at;
      yield { at, from: rangeAt(row * this.stride + at - row * this.columns, length) };
    }
  }
}
