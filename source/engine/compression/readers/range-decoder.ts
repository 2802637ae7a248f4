import { Damage } from './reader.js';

const CERTAIN = 2048;
const ADAPTION = 5;

/**
 * LZMA's arithmetic decoder, with the odds of each bit that it has learnt. `range` and `code` are unsigned, but are kept
 * as signed 32-bit numbers, which V8 need not box. It does not look for the end of its bytes.
 */
export class RangeDecoder {
  bytes: Uint8Array = new Uint8Array(0);
  at = 0;
  range = -1;
  code = 0;

  constructor(private readonly odds: Uint16Array) {
    this.forget();
  }

  forget(): void {
    this.odds.fill(CERTAIN / 2);
  }

  /** Takes the five bytes that start the data. */
  start(first: Uint8Array): void {
    if (first[0] !== 0) throw new Damage('the LZMA data does not start with a zero');
    this.range = -1;
    this.code = (first[1]! << 24) | (first[2]! << 16) | (first[3]! << 8) | first[4]!;
  }

  /** An encoder leaves it so after its last symbol. */
  get isSpent(): boolean {
    return this.code === 0;
  }

  /** Takes a byte if the next bit needs one. Taking it no sooner gets the most out of a stream that is cut short. */
  refill(): void {
    if (this.range >>> 24 !== 0) return;
    this.range <<= 8;
    this.code = (this.code << 8) | this.bytes[this.at++]!;
  }

  bit(context: number): number {
    this.refill();
    const chance = this.odds[context]!;
    const bound = Math.imul(this.range >>> 11, chance);
    let bit = 0;
    if (this.code >>> 0 < bound >>> 0) {
      this.range = bound;
      this.odds[context] = chance + ((CERTAIN - chance) >> ADAPTION);
    } else {
      this.range = (this.range - bound) | 0;
      this.code = (this.code - bound) | 0;
      this.odds[context] = chance - (chance >> ADAPTION);
      bit = 1;
    }
    return bit;
  }

  /**
   * Walks a tree of contexts from `node` down to one of its `leaves`, and gives that leaf's number. These bits are
   * hard to predict, so masks stand in for the branches of `bit`.
   */
  tree(contexts: number, leaves: number, node: number): number {
    const { odds, bytes } = this;
    let { range, code, at } = this;
    while (node < leaves) {
      if (range >>> 24 === 0) {
        range <<= 8;
        code = (code << 8) | bytes[at++]!;
      }
      const chance = odds[contexts + node]!;
      const bound = Math.imul(range >>> 11, chance);
      const ones = -Number(code >>> 0 >= bound >>> 0) | 0;
      range = (bound + ((range - bound - bound) & ones)) | 0;
      code = (code - (bound & ones)) | 0;
      odds[contexts + node] = chance - ((chance - (~ones & (CERTAIN - 31))) >> ADAPTION);
      node = (node + node - ones) | 0;
    }
    this.range = range;
    this.code = code;
    this.at = at;
    return node - leaves;
  }

  /** A number of `count` bits, of which the tree gives the lowest first. */
  reversedTree(contexts: number, count: number): number {
    const leaf = this.tree(contexts, 1 << count, 1);
    let value = 0;
    for (let bit = 0; bit < count; bit++) value = (value << 1) | ((leaf >> bit) & 1);
    return value;
  }

  /** Bits that are as likely to be 0 as 1. */
  evenBits(count: number): number {
    let { range, code } = this;
    let value = 0;
    for (; count > 0; count--) {
      if (range >>> 24 === 0) {
        range <<= 8;
        code = (code << 8) | this.bytes[this.at++]!;
      }
      range >>>= 1;
      const zeros = (code - range) >> 31;
      code = (code - (range & ~zeros)) | 0;
      value = (value + value + 1 + zeros) | 0;
    }
    this.range = range | 0;
    this.code = code;
    return value;
  }
}
