import { firstPassing } from '../base/binary-search.js';
import { PROCESSORS } from './processors.js';

const SYMBOL_LIMIT = 1_000_000;
/** Of all the names together, in bytes. */
const NAMES_LIMIT = 64 * 1024 * 1024;
/** Room that is not used yet takes no memory, while an outgrown array does. */
const GROWTH = 32;
/** How many names of one address are compared. */
const ALIASES = 16;

/** What may start at a symbol. `code` is that of its mapping's own processor. */
export const CONTENTS = ['data', 'code', ...PROCESSORS] as const;

export type Contents = (typeof CONTENTS)[number];

export interface DeclaredSymbol {
  /** Empty for one that only tells what starts there. */
  readonly name: string;
  readonly address: bigint;
  readonly size: number;
  readonly space: number;
  readonly contents: Contents | undefined;
}

// A symbol is a row of 32-bit words. Its contents are 0, or 1 more than their index.
const [SPACE, HIGH, LOW, SIZE, NAME_START, NAME_END, KIND, ROW] = [0, 1, 2, 3, 4, 5, 6, 7];

/** Symbols with no object for each. Add them all, then `sort`; an index is a place in order of space and address. */
export class SymbolTable {
  count = 0;
  private rows = new Uint32Array(64 * ROW);
  private names = Buffer.allocUnsafe(4096);
  private namesSize = 0;
  private markers = new Int32Array(0);

  /** False if there is no room. */
  add({ name, address, size, space, contents }: DeclaredSymbol): boolean {
    const needed = this.namesSize + 3 * name.length;
    if (this.count === SYMBOL_LIMIT || needed > NAMES_LIMIT) return false;
    if (needed > this.names.length) {
      const longer = Buffer.allocUnsafeSlow(Math.min(GROWTH * needed, NAMES_LIMIT));
      this.names.copy(longer, 0, 0, this.namesSize);
      this.names = longer;
    }
    const at = this.count++ * ROW;
    if (at === this.rows.length) {
      const longer = new Uint32Array(Math.min(GROWTH * at, SYMBOL_LIMIT * ROW));
      longer.set(this.rows);
      this.rows = longer;
    }
    const { rows } = this;
    rows[at + SPACE] = space;
    rows[at + HIGH] = Number(address >> 32n);
    rows[at + LOW] = Number(address & 0xffffffffn);
    rows[at + SIZE] = Math.min(size, 0xffffffff);
    rows[at + NAME_START] = this.namesSize;
    rows[at + NAME_END] = this.namesSize += this.names.write(name, this.namesSize);
    rows[at + KIND] = contents ? CONTENTS.indexOf(contents) + 1 : 0;
    return true;
  }

  /** Those at one address stay in the order in which they were added. */
  sort(): void {
    const { rows, count } = this;
    const order = Array.from({ length: count }, (_, index) => index * ROW);
    order.sort(
      (a, b) =>
        rows[a + SPACE]! - rows[b + SPACE]! ||
        rows[a + HIGH]! - rows[b + HIGH]! ||
        rows[a + LOW]! - rows[b + LOW]!,
    );
    this.rows = new Uint32Array(count * ROW);
    this.markers = new Int32Array(count);
    for (let to = 0; to < count; to++) {
      for (let word = 0; word < ROW; word++) this.rows[to * ROW + word] = rows[order[to]! + word]!;
      this.markers[to] = this.word(to, KIND) > 0 ? to : this.markerOf(to - 1);
    }
  }

  /** The index of the first symbol at or after an address. It may be in a later space, or `count`. */
  firstFrom(space: number, address: bigint): number {
    const { rows } = this;
    const [high, low] = [Number(address >> 32n), Number(address & 0xffffffffn)];
    return firstPassing(this.count, (index) => {
      const at = index * ROW;
      return (rows[at + SPACE]! - space || rows[at + HIGH]! - high || rows[at + LOW]! - low) >= 0;
    });
  }

  name(index: number): string {
    return this.names.toString('utf8', this.word(index, NAME_START), this.word(index, NAME_END));
  }

  hasName(index: number): boolean {
    return this.word(index, NAME_END) > this.word(index, NAME_START);
  }

  /** True if one of the few before it has the same name and address, as when a file has two tables. */
  isRepeat(index: number): boolean {
    const isAlike = (other: number): boolean =>
      [LOW, HIGH, SPACE].every((word) => this.word(other, word) === this.word(index, word));
    for (let other = index - 1; other >= Math.max(0, index - ALIASES) && isAlike(other); other--)
      if (this.name(other) === this.name(index)) return true;
    return false;
  }

  address(index: number): bigint {
    return (BigInt(this.word(index, HIGH)) << 32n) | BigInt(this.word(index, LOW));
  }

  size(index: number): number {
    return this.word(index, SIZE);
  }

  /** Undefined if there is no such symbol. */
  space(index: number): number | undefined {
    return index >= 0 && index < this.count ? this.word(index, SPACE) : undefined;
  }

  contents(index: number): Contents | undefined {
    return CONTENTS[this.word(index, KIND) - 1];
  }

  /** The last symbol up to this one that tells what starts there, or -1. */
  markerOf(index: number): number {
    return this.markers[index] ?? -1;
  }

  private word(index: number, word: number): number {
    return this.rows[index * ROW + word]!;
  }
}
