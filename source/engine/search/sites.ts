import { firstPassing } from '../base/binary-search.js';
import { Splice, type Bias, type Change } from '../document/change.js';
import { lengthAt } from './query.js';

/** Stretches in order, without overlap, seen either before or after they were replaced. */
export interface Layout {
  readonly count: number;
  start(index: number): number;
  length(index: number): number;
}

export const endOf = (layout: Layout, index: number): number => layout.start(index) + layout.length(index);

/** The first stretch that ends at or after `offset`; the count if there is none. */
export function firstReaching(layout: Layout, offset: number): number {
  return firstPassing(layout.count, (index) => endOf(layout, index) >= offset);
}

/** The places that one replace-all changes. Offsets count from the start of the first. */
export class Sites {
  readonly before: Layout;
  readonly after: Layout;

  /** Each site becomes `newLength` bytes; without that, each keeps its length. */
  constructor(
    readonly starts: Float64Array,
    readonly lengths: Uint32Array | number,
    readonly newLength: number | undefined,
  ) {
    const count = starts.length;
    this.before = { count, start: (index) => starts[index]!, length: (index) => lengthAt(this, index) };
    this.after =
      newLength === undefined
        ? this.before
        : { count, start: this.newStarts(newLength), length: () => newLength };
  }

  private newStarts(newLength: number): Layout['start'] {
    const { starts, lengths } = this;
    if (typeof lengths === 'number') return (index) => starts[index]! + index * (newLength - lengths);
    const moved = new Float64Array(starts.length);
    for (let index = 0, shift = 0; index < starts.length; shift += newLength - lengths[index++]!) {
      moved[index] = starts[index]! + shift;
    }
    return (index) => moved[index]!;
  }
}

/** Many splices as one change. */
export class SitesChange implements Change {
  readonly removed: bigint;
  readonly inserted: bigint;

  constructor(
    readonly offset: bigint,
    private readonly from: Layout,
    private readonly to: Layout,
  ) {
    this.removed = BigInt(endOf(from, from.count - 1));
    this.inserted = BigInt(endOf(to, to.count - 1));
  }

  map(offset: bigint, bias: Bias): bigint {
    const { from, to } = this;
    const inside = offset - this.offset;
    // Where sites touch, the offset goes with the earlier or the later one, by its bias.
    const index = Math.min(firstReaching(from, Number(inside) + (bias === 'after' ? 1 : 0)), from.count - 1);
    const site = new Splice(0n, BigInt(from.length(index)), BigInt(to.length(index)));
    return this.offset + BigInt(to.start(index)) + site.map(inside - BigInt(from.start(index)), bias);
  }

  inverse(): Change {
    return new SitesChange(this.offset, this.to, this.from);
  }
}
