import type { MaybePromise } from '../base/maybe-promise.js';
import { lengthOf, max, min, type Range } from '../base/range.js';
import type { Origin, Piece, Recipe } from '../document/pieces/piece.js';
import type { Rope } from '../document/rope.js';
import { bufferForOperating } from './operate.js';
import { readLayers, type StackedLayer } from './read-layers.js';
import { reviveTransform, type Transform } from './transform.js';

/** Rows closer than a page of the disk are written together anyway, so beyond this many they count as one. */
const SEPARATE_ROW_LIMIT = 65_536n;
const PAGE = 4096n;

let layersMade = 0;

/** A rope with the first `columns` of every `stride` bytes transformed. It reads only what it is asked for. */
export class Layer implements Origin, StackedLayer {
  readonly size: bigint;
  readonly serial = layersMade++;

  constructor(
    readonly input: Rope,
    private readonly transform: Transform,
    private readonly columns: bigint = input.size,
    private readonly stride: bigint = columns,
  ) {
    this.size = input.size;
  }

  read(offset: bigint, target: Uint8Array): MaybePromise<void> {
    return readLayers(this, offset, target, (origin) => origin instanceof Layer);
  }

  streamBuffer(length: number): Uint8Array {
    return bufferForOperating(length);
  }

  widen({ start, end }: Range, elementSize: number = this.transform.unit): Range {
    const unit = BigInt(elementSize);
    if (unit === 1n) return { start, end };
    const [first, last] = [start % this.stride, (end - 1n) % this.stride];
    return {
      start: first < this.columns ? start - (first % unit) : start,
      end: last < this.columns ? end + unit - 1n - (last % unit) : end,
    };
  }

  selectedBefore(offset: bigint): bigint {
    return (offset / this.stride) * this.columns + min(offset % this.stride, this.columns);
  }

  apply(offset: bigint, bytes: Uint8Array): void {
    const { columns, stride, transform } = this;
    if (columns === stride) return transform.apply(bytes, offset, columns);
    const position = this.selectedBefore(offset);
    const selected = Buffer.allocUnsafe(
      Number(this.selectedBefore(offset + BigInt(bytes.length)) - position),
    );
    this.copySelected(offset, bytes, selected, true);
    transform.apply(selected, position, columns);
    this.copySelected(offset, bytes, selected, false);
  }

  *parts(range: Range): Generator<Piece> {
    const { columns, stride } = this;
    if (columns === stride || (stride - columns < PAGE && lengthOf(range) / stride > SEPARATE_ROW_LIMIT)) {
      yield { origin: this, start: range.start, length: lengthOf(range) };
      return;
    }
    for (let row = range.start - (range.start % stride); row < range.end; row += stride) {
      const start = max(row, range.start);
      const end = min(row + columns, range.end);
      if (start < end) yield { origin: this, start, length: end - start };
      yield* this.input.pieces({ start: max(start, end), end: min(row + stride, range.end) });
    }
  }

  recipe(): Recipe {
    const { kind, settings, blobs } = this.transform.recipe();
    const shape = { columns: String(this.columns), stride: String(this.stride) };
    return {
      kind: 'layer',
      settings: { ...settings, ...shape, transform: kind },
      blobs,
      inputs: [this.input],
    };
  }

  static revive(recipe: Recipe): Layer {
    const { settings, inputs } = recipe;
    const transform = reviveTransform({ ...recipe, kind: String(settings.transform) });
    return new Layer(inputs[0]!, transform, BigInt(settings.columns!), BigInt(settings.stride!));
  }

  /** Copies the selected part of each row of `bytes`, which start at `offset`, to `selected` or back. */
  private copySelected(offset: bigint, bytes: Uint8Array, selected: Uint8Array, gathering: boolean): void {
    const within = (distance: bigint): number => Number(min(max(distance, 0n), BigInt(bytes.length)));
    const phase = offset % this.stride;
    const [columns, stride] = [within(this.columns), within(this.stride)];
    let [from, to, next] = [0, within(this.columns - phase), within(this.stride - phase)];
    for (let index = 0; from < bytes.length; from = next, next += stride) {
      if (gathering) for (let at = from; at < to; at++) selected[index++] = bytes[at]!;
      else for (let at = from; at < to; at++) bytes[at] = selected[index++]!;
      to = Math.min(next + columns, bytes.length);
    }
  }
}
