import type { Take } from '../decoder.js';
import type { Bits } from './bzip2-bits.js';
import { Damage, PAUSE, Refusal, type Steps } from './reader.js';

const LONGEST_CODE = 20;
const QUICK_BITS = 10;
/** So many symbols in a row use one table. */
const GROUP = 50;
const LONGEST_GROUP = Math.ceil((GROUP * LONGEST_CODE) / 8) + 4;
const GROUPS_IN_STEP = 512;
const UNTOUCHED_BY_RANDOMISING = 617;
const OUTPUT_STEP = 32 * 1024;

/** A canonical Huffman code. An entry is a symbol times 32, plus the length of its code. */
class Code {
  /** By the next `QUICK_BITS` bits; 0 where the code is longer. */
  readonly quick = new Uint16Array(1 << QUICK_BITS);
  private readonly entries: number[] = [];
  /** By length: the first code that is too high for it, and what leads from a code to its entry. */
  private readonly limits = new Int32Array(LONGEST_CODE + 1);
  private readonly offsets = new Int32Array(LONGEST_CODE + 1);

  constructor(lengths: Uint8Array) {
    for (let length = 1, code = 0; length <= LONGEST_CODE; length++, code *= 2) {
      this.offsets[length] = this.entries.length - code;
      for (let symbol = -1; (symbol = lengths.indexOf(length, symbol + 1)) >= 0; code++) {
        const spare = QUICK_BITS - length;
        this.entries.push(symbol * 32 + length);
        if (spare >= 0) this.quick.fill(symbol * 32 + length, code << spare, (code + 1) << spare);
      }
      this.limits[length] = code;
    }
  }

  /** The entry of a long code that starts at the top of `word`, or 0. */
  find(word: number): number {
    for (let length = QUICK_BITS + 1; length <= LONGEST_CODE; length++) {
      const code = word >>> (32 - length);
      if (code < this.limits[length]!) return this.entries[code + this.offsets[length]!]!;
    }
    return 0;
  }
}

function* readUsedBytes(bits: Bits): Steps<Uint8Array> {
  const used: number[] = [];
  const rows = yield* bits.read(16);
  for (let row = 0; row < 16; row++) {
    const columns = rows & (0x8000 >> row) ? yield* bits.read(16) : 0;
    for (let column = 0; column < 16; column++)
      if (columns & (0x8000 >> column)) used.push(16 * row + column);
  }
  if (used.length === 0) throw new Damage('a block uses no bytes');
  return Uint8Array.from(used);
}

/** Each length is given by steps up or down from the one before. */
function* readCode(bits: Bits, symbols: number): Steps<Code> {
  const lengths = new Uint8Array(symbols);
  for (let symbol = 0, length = yield* bits.read(5); symbol < symbols;) {
    if (length < 1 || length > LONGEST_CODE) throw new Damage('the length of a Huffman code is out of range');
    if (yield* bits.read(1)) length += (yield* bits.read(1)) ? -1 : 1;
    else lengths[symbol++] = length;
  }
  return new Code(lengths);
}

/** The code of each group of symbols. */
function* readCodes(bits: Bits, symbols: number): Steps<Code[]> {
  const order = Array.from({ length: yield* bits.read(3) }, (_, index) => index);
  if (order.length < 2 || order.length > 6) throw new Damage('a block has a wrong number of Huffman tables');
  const selectors = new Uint8Array(yield* bits.read(15));
  for (let group = 0; group < selectors.length; group++) {
    let rank = 0;
    while (yield* bits.read(1))
      if (++rank === order.length) throw new Damage('a selector names no Huffman table');
    selectors[group] = order[rank]!;
    order.copyWithin(1, 0, rank)[0] = selectors[group]!;
  }
  const codes: Code[] = [];
  while (codes.length < order.length) codes.push(yield* readCode(bits, symbols));
  return Array.from(selectors, (selector) => codes[selector]!);
}

/** Undoes, in turn: Huffman coding, runs of zeros, move-to-front, the Burrows-Wheeler transform, and runs of bytes. */
export class Bzip2Block {
  /** The low byte of each is the last column of the sorted rotations. The rest comes to hold the row that is next. */
  private rows = new Uint32Array(0);
  private size = 0;
  private readonly counts = new Uint32Array(256);
  /** The run being read: its length so far, and the worth of its next digit. */
  private run = 0;
  private weight = 1;
  /** While writing: the next row, the last byte, and how many times in a row that has come. */
  private row = 0;
  private last = 0;
  private repeats = 0;

  constructor(private readonly room: number) {}

  /** Starts after the block's magic and CRC. */
  *read(bits: Bits, take: Take): Steps {
    const isRandomised = yield* bits.read(1);
    const origin = yield* bits.read(24);
    const recent = yield* readUsedBytes(bits);
    const codes = yield* readCodes(bits, recent.length + 2);
    this.counts.fill(0);
    this.size = this.run = this.repeats = 0;
    this.weight = 1;
    for (let group = 0, goesOn = true; goesOn; group++) {
      if (group === codes.length) throw new Damage('a block has too few selectors');
      if (bits.input.inHand < LONGEST_GROUP) yield* bits.input.want(LONGEST_GROUP);
      if (group % GROUPS_IN_STEP === 0) yield PAUSE;
      goesOn = this.decodeGroup(bits, codes[group]!, recent);
    }
    if (isRandomised && this.size > UNTOUCHED_BY_RANDOMISING)
      throw new Refusal('a block is randomised, as bzip2 has not done since version 0.9.0');
    if (origin >= this.size) throw new Damage('the origin of a block is outside it');
    this.link();
    this.row = this.rows[origin]! >>> 8;
    const output = new Uint8Array(Math.min(OUTPUT_STEP, 2 * this.size) + 256);
    while (this.size > 0) {
      yield PAUSE;
      take(output.subarray(0, this.write(output)));
    }
    if (this.repeats === 4) throw new Damage('a block ends within a run');
  }

  /** False once the block has ended. `recent` is the bytes in use, the latest first. */
  private decodeGroup(bits: Bits, code: Code, recent: Uint8Array): boolean {
    const { input } = bits;
    const { view } = input;
    const { counts } = this;
    const endBit = input.end * 8;
    let bit = input.at * 8 + bits.used;
    let symbol = 0;
    for (let left = GROUP; left > 0; left--) {
      const word = view.getInt32(bit >> 3) << (bit & 7);
      const entry = code.quick[word >>> (32 - QUICK_BITS)]! || code.find(word);
      if ((bit += entry & 31 || LONGEST_CODE) > endBit) break;
      input.at = bit >> 3;
      if (entry === 0) throw new Damage('a Huffman code stands for nothing');
      symbol = entry >> 5;
      if (symbol < 2) {
        this.run += this.weight << symbol;
        this.weight *= 2;
        if (this.run > this.room) throw new Damage('a block is larger than the stream allows');
        continue;
      }
      if (this.run > 0) this.endRun(recent[0]!);
      if (symbol > recent.length) break;
      const byte = recent[symbol - 1]!;
      if (symbol > 32) recent.copyWithin(1, 0, symbol - 1);
      else for (let rank = symbol - 1; rank > 0; rank--) recent[rank] = recent[rank - 1]!;
      recent[0] = byte;
      if (this.size === this.rows.length) this.grow(1);
      this.rows[this.size++] = byte;
      counts[byte]!++;
    }
    input.at = bit >> 3;
    bits.used = bit & 7;
    bits.verify();
    return symbol <= recent.length;
  }

  private endRun(byte: number): void {
    const end = this.size + this.run;
    if (end > this.rows.length) this.grow(this.run);
    for (let index = this.size, { rows } = this; index < end; index++) rows[index] = byte;
    this.counts[byte]! += this.run;
    this.size = end;
    this.run = 0;
    this.weight = 1;
  }

  private grow(count: number): void {
    if (this.size + count > this.room) throw new Damage('a block is larger than the stream allows');
    const larger = new Uint32Array(Math.min(this.room, 1024 + 8 * (this.size + count)));
    larger.set(this.rows);
    this.rows = larger;
  }

  /** The Nth time that a byte ends a row, it starts the Nth of the rows that start with it. */
  private link(): void {
    const { rows, counts, size } = this;
    for (let byte = 0, total = 0; byte < 256; byte++) counts[byte] = (total += counts[byte]!) - counts[byte]!;
    for (let index = 0; index < size; index++) rows[counts[rows[index]! & 0xff]!++]! |= index << 8;
  }

  /** Gives how many bytes it wrote. Four equal bytes are followed by a count of further ones. */
  private write(output: Uint8Array): number {
    const { rows } = this;
    let { row, last, repeats, size } = this;
    let at = 0;
    for (const stop = output.length - 255; size > 0 && at < stop; size--) {
      const entry = rows[row]!;
      const byte = entry & 0xff;
      row = entry >>> 8;
      if (repeats === 4) {
        for (const end = at + byte; at < end; at++) output[at] = last;
        repeats = 0;
      } else {
        repeats = byte === last ? repeats + 1 : 1;
        output[at++] = last = byte;
      }
    }
    this.row = row;
    this.last = last;
    this.repeats = repeats;
    this.size = size;
    return at;
  }
}
