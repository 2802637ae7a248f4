// Zstandard's finite state entropy tables, and the streams of bits that it reads backward.
import { Damage } from './reader.js';

export const highestBit = (value: number): number => 31 - Math.clz32(value);

/** Up to 25 bits from bit number `from` upward. */
export const bitsAt = (view: DataView, from: number, count: number): number =>
  (view.getInt32(from >> 3, true) >> (from & 7)) & ((1 << count) - 1);

/** A backward stream starts below the highest set bit of its last byte. Gives the number of that bit. */
export function topOfStream(view: DataView, start: number, end: number): number {
  const last = end > start ? view.getUint8(end - 1) : 0;
  if (last === 0) throw new Damage('a stream of bits lacks its end mark');
  return (end - 1) * 8 + highestBit(last);
}

/** The bytes of a block that are still to be read. `view` goes on for a margin on either side. */
export class Section {
  constructor(
    readonly view: DataView,
    public at: number,
    readonly end: number,
  ) {}

  /** Gives where the skipped bytes start. */
  skip(count: number): number {
    if (count < 0 || this.at + count > this.end) throw new Damage('a section runs past the end of its block');
    return (this.at += count) - count;
  }

  /** A little-endian number of up to five bytes. */
  number(size: number): number {
    let value = 0;
    for (let start = this.skip(size), at = start + size - 1; at >= start; at--)
      value = value * 256 + this.view.getUint8(at);
    return value;
  }

  part(count: number): Section {
    return new Section(this.view, this.skip(count), this.at);
  }
}

/** How often each symbol comes, out of 2 to the power of `log`. A count of -1 is "less than 1". */
export interface Distribution {
  readonly log: number;
  readonly counts: readonly number[];
}

export function readDistribution(section: Section, largestLog: number, symbols: number): Distribution {
  const { view } = section;
  let bit = section.at * 8;
  const next = (count: number): number => bitsAt(view, (bit += count) - count, count);
  const log = 5 + next(4);
  if (log > largestLog) throw new Damage('an entropy table is too large');
  const counts: number[] = [];
  for (let left = 1 << log; left > 0;) {
    if (counts.length >= symbols) throw new Damage('an entropy table has too many symbols');
    // A value from 0 to left + 1, of which the lowest take one bit less.
    const width = highestBit(left + 1);
    const short = (2 << width) - 2 - left;
    let value = next(width);
    if (value >= short && next(1) === 1) value += (1 << width) - short;
    counts.push(value - 1);
    left -= Math.abs(value - 1);
    for (let zeros = value === 1 ? 3 : 0; zeros === 3 && counts.length < symbols;)
      for (let count = (zeros = next(2)); count > 0; count--) counts.push(0);
  }
  section.skip(((bit + 7) >> 3) - section.at);
  return { log, counts };
}

/**
 * By state: its symbol in the lowest byte; then a byte with the number of bits to read; and above them the state that
 * those bits are added to. Its length is a power of two.
 */
export function stateTable({ log, counts }: Distribution): Int32Array {
  const size = 1 << log;
  const table = new Int32Array(size);
  let rareFrom = size;
  for (let symbol = 0; symbol < counts.length; symbol++)
    if (counts[symbol] === -1) table[--rareFrom] = symbol;
  const stride = (size >> 1) + (size >> 3) + 3;
  for (let symbol = 0, state = 0; symbol < counts.length; symbol++) {
    for (let left = counts[symbol]!; left > 0; left--) {
      table[state] = symbol;
      do state = (state + stride) & (size - 1);
      while (state >= rareFrom);
    }
  }
  const ranks = counts.map(Math.abs);
  for (let state = 0; state < size; state++) {
    const rank = ranks[table[state]!]!++;
    const bits = log - highestBit(rank);
    table[state]! |= (bits << 8) | (((rank << bits) - size) << 16);
  }
  return table;
}
