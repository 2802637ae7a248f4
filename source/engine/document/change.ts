import type { Range } from '../base/range.js';

/** Which side an offset takes when bytes are inserted exactly at it, or the byte at it is removed. */
export type Bias = 'before' | 'after';

/** What an edit replaced. Carets, selections, bookmarks and hits all move through `map`. */
export interface Change {
  /** Every byte that changed lies in the `removed` bytes at `offset`, which became `inserted` bytes. */
  readonly offset: bigint;
  readonly removed: bigint;
  readonly inserted: bigint;
  map(offset: bigint, bias: Bias): bigint;
  inverse(): Change;
}

/** One stretch replaced by another. Offsets in the part that is merely overwritten stay where they are. */
export class Splice implements Change {
  constructor(
    readonly offset: bigint,
    readonly removed: bigint,
    readonly inserted: bigint,
  ) {}

  map(offset: bigint, bias: Bias): bigint {
    const oldEnd = this.offset + this.removed;
    const newEnd = this.offset + this.inserted;
    if (offset > oldEnd || (offset === oldEnd && bias === 'after')) return offset + newEnd - oldEnd;
    return offset < newEnd ? offset : newEnd;
  }

  inverse(): Change {
    return new Splice(this.offset, this.inserted, this.removed);
  }
}

/** Where a range went, or undefined if all of it was removed. Bytes inserted at its edges stay outside. */
export function mapRange(change: Pick<Change, 'map'>, range: Range): Range | undefined {
  const start = change.map(range.start, 'after');
  const end = change.map(range.end, 'before');
  return start < end ? { start, end } : undefined;
}
