import { HexinkError } from '../base/errors.js';
import { rangeAt, type Range } from '../base/range.js';
import { counted } from '../base/text/format.js';
import { lengthAt, type Hits } from './query.js';

const MAX_HITS_HELD = 50_000_000;

/** Hits in the order in which they were found, at eight bytes each while their lengths agree. */
export class HitList {
  count = 0;
  /** What `starts` count from. */
  base = 0n;
  starts = new Float64Array(64);
  lengths: Uint32Array | number = 0;

  add(hits: Hits): void {
    if (this.count === 0) [this.base, this.lengths] = [hits.base, lengthAt(hits, 0)];
    const shift = Number(hits.base - this.base);
    if (Math.abs(shift) > 2 ** 52)
      throw new HexinkError('the hits lie more than 4 PiB apart; narrow the range');
    this.reserve(this.count + hits.starts.length);
    for (let index = 0; index < hits.starts.length; index++) {
      this.starts[this.count] = shift + hits.starts[index]!;
      this.setLength(this.count++, lengthAt(hits, index));
    }
  }

  at(index: number): Range {
    return rangeAt(this.base + BigInt(this.starts[index]!), lengthAt(this, index));
  }

  setLength(index: number, length: number): void {
    if (this.lengths === length) return;
    if (typeof this.lengths === 'number')
      this.lengths = new Uint32Array(this.starts.length).fill(this.lengths);
    this.lengths[index] = length;
  }

  reverse(): void {
    this.starts.subarray(0, this.count).reverse();
    if (typeof this.lengths !== 'number') this.lengths.subarray(0, this.count).reverse();
  }

  private reserve(count: number): void {
    if (count <= this.starts.length) return;
    if (count > MAX_HITS_HELD) {
      throw new HexinkError(`more than ${counted(MAX_HITS_HELD, 'hit')}; use --range or --limit`);
    }
    const capacity = Math.min(2 * count, MAX_HITS_HELD);
    const { starts, lengths } = this;
    (this.starts = new Float64Array(capacity)).set(starts);
    if (typeof lengths !== 'number') (this.lengths = new Uint32Array(capacity)).set(lengths);
  }
}
