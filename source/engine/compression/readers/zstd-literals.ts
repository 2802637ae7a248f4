import { Damage, viewOf } from './reader.js';
import { SPILL } from './window.js';
import { bitsAt, highestBit, readDistribution, stateTable, topOfStream, type Section } from './zstd-fse.js';
import { decodeLiterals, useTree, type ZstdKernel } from './zstd-kernel.js';

const RAW = 0;
const ONE_BYTE = 1;
const WITH_TREE = 2;

/** The specification says 11, and the real decoder takes 12. */
const CODE_BITS = 12;
const MOST_WEIGHTS = 255;
const RUN = 128;

const badTree = (): Damage => new Damage('a Huffman tree is not complete');

/** Two states take turns, until one of them needs more bits than there are. */
function decodeWeights(section: Section): number[] {
  const distribution = readDistribution(section, 6, CODE_BITS + 1);
  const table = stateTable(distribution);
  const { view } = section;
  let bit = topOfStream(view, section.at, section.end);
  const next = (count: number): number => bitsAt(view, (bit -= count), count);
  const states = [next(distribution.log), next(distribution.log)];
  const weights: number[] = [];
  for (let isLast = false; weights.length < MOST_WEIGHTS; isLast = bit < section.at * 8) {
    const turn = weights.length & 1;
    const entry = table[states[turn]!]!;
    weights.push(entry & 0xff);
    if (isLast) return weights;
    states[turn] = (entry >> 16) + next((entry >> 8) & 0xff);
  }
  throw badTree();
}

function readWeights(section: Section): number[] {
  const header = section.number(1);
  if (header < 128) return decodeWeights(section.part(header));
  const start = section.skip((header - 126) >> 1);
  return Array.from({ length: header - 127 }, (_, index) =>
    bitsAt(section.view, (start * 8 + index * 4) ^ 4, 4),
  );
}

/** By the next `CODE_BITS` bits: the length of the code in the low byte, and its symbol in the high one. */
function readTree(section: Section, kernel?: ZstdKernel): Uint16Array {
  const weights = readWeights(section);
  if (weights.some((weight) => weight > CODE_BITS)) throw badTree();
  const total = weights.reduce((sum, weight) => sum + ((1 << weight) >> 1), 0);
  const depth = highestBit(total) + 1;
  // The last weight is not stored: it makes the total a power of two.
  const rest = (1 << depth) - total;
  weights.push(highestBit(rest) + 1);
  if (total === 0 || depth > CODE_BITS || (rest & (rest - 1)) !== 0 || !weights.includes(1)) throw badTree();
  if (kernel) return useTree(kernel, weights, depth);
  const table = new Uint16Array(1 << CODE_BITS);
  for (let weight = 1, at = 0; weight <= depth; weight++) {
    const length = depth + 1 - weight;
    for (let symbol = -1; (symbol = weights.indexOf(weight, symbol + 1)) >= 0;)
      for (const end = at + (1 << (CODE_BITS - length)); at < end; at++) table[at] = (symbol << 8) | length;
  }
  return table;
}

/** The codes of the literals from `at` up to `end`. They are read from `bit` down to `floor`. */
export class CodeStream {
  readonly view: DataView;
  readonly floor: number;
  bit: number;

  constructor(
    section: Section,
    public at: number,
    readonly end: number,
  ) {
    this.view = section.view;
    this.floor = section.at * 8;
    this.bit = topOfStream(section.view, section.at, section.end);
  }

  finish(tree: Uint16Array, output: Uint8Array): void {
    while (this.at < this.end && this.bit > this.floor) {
      const entry = tree[bitsAt(this.view, this.bit - CODE_BITS, CODE_BITS)]!;
      output[this.at++] = entry >> 8;
      this.bit -= entry & 0xff;
    }
    if (this.at < this.end || this.bit !== this.floor)
      throw new Damage('the literals do not fit their stream of bits');
  }
}

/**
 * Each code waits for the length of the one before, so two streams take little longer than one. It decodes few enough
 * to stay within the input's margin, and is false once there are no more pairs. `second` may not be the longer.
 */
function decodeSideBySide(
  first: CodeStream,
  second: CodeStream,
  tree: Uint16Array,
  output: DataView,
): boolean {
  const count = Math.min(second.end - second.at, RUN) & ~1;
  if (count === 0 || first.bit < first.floor || second.bit < second.floor) return false;
  const { view } = first;
  const gap = second.at - first.at;
  // Each is 25 bits below its stream's place, so that the word there holds two whole codes.
  let one = first.bit - 25;
  let other = second.bit - 25;
  for (let at = first.at, end = at + count; at < end; at += 2) {
    const oneWord = view.getInt32(one >> 3, true) << (~one & 7);
    const otherWord = view.getInt32(other >> 3, true) << (~other & 7);
    const a = tree[oneWord >>> (32 - CODE_BITS)]!;
    const b = tree[otherWord >>> (32 - CODE_BITS)]!;
    const c = tree[(oneWord << (a & 31)) >>> (32 - CODE_BITS)]!;
    const d = tree[(otherWord << (b & 31)) >>> (32 - CODE_BITS)]!;
    one -= (a + c) & 0xff;
    other -= (b + d) & 0xff;
    output.setUint16(at, (a >> 8) | (c & 0xff00), true);
    output.setUint16(at + gap, (b >> 8) | (d & 0xff00), true);
  }
  first.bit = one + 25;
  second.bit = other + 25;
  first.at += count;
  second.at += count;
  return true;
}

/** The literals of the latest block. */
export class Literals {
  bytes: Uint8Array;
  view: DataView;
  count = 0;
  private tree: Uint16Array | undefined;

  constructor(private readonly kernel?: ZstdKernel) {
    this.bytes = kernel?.bytes.subarray(kernel.exports.LITERALS.value) ?? new Uint8Array(0);
    this.view = viewOf(this.bytes);
  }

  read(section: Section, most: number): void {
    const first = section.view.getUint8(section.at);
    const kind = first & 3;
    const format = (first >> 2) & 3;
    if (kind < WITH_TREE) {
      this.resize(format & 1 ? section.number(2 + (format >> 1)) >> 4 : section.number(1) >> 3, most);
      const { buffer, byteOffset } = section.view;
      if (kind === RAW)
        this.bytes.set(new Uint8Array(buffer, byteOffset + section.skip(this.count), this.count));
      if (kind === ONE_BYTE) this.bytes.fill(section.number(1), 0, this.count);
      return;
    }
    const headerSize = Math.max(3, format + 2);
    const sizes = Math.floor(section.number(headerSize) / 16);
    const sizeRange = 1 << (4 * headerSize - 2);
    this.resize(sizes % sizeRange, most);
    const packed = section.part(Math.floor(sizes / sizeRange));
    if (kind === WITH_TREE) this.tree = readTree(packed, this.kernel);
    if (!this.tree) throw new Damage('literals use the last Huffman tree, and there is none');
    if (format === 0) new CodeStream(packed, 0, this.count).finish(this.tree, this.bytes);
    else this.decodeFourStreams(packed, this.tree);
  }

  private resize(count: number, most: number): void {
    if (count > most) throw new Damage('a block holds more than it may');
    if (count + SPILL > this.bytes.length)
      this.view = viewOf((this.bytes = new Uint8Array(2 * count + SPILL)));
    this.count = count | 0;
  }

  private decodeFourStreams(packed: Section, tree: Uint16Array): void {
    const sizes = [packed.number(2), packed.number(2), packed.number(2)];
    const share = (this.count + 3) >> 2;
    if (this.count < 6) throw new Damage('there are too few literals for four streams');
    const streams = [...sizes.map((size) => packed.part(size)), packed].map(
      (section, index) => new CodeStream(section, index * share, Math.min((index + 1) * share, this.count)),
    );
    if (this.kernel) decodeLiterals(this.kernel, streams);
    while (decodeSideBySide(streams[0]!, streams[1]!, tree, this.view));
    while (decodeSideBySide(streams[2]!, streams[3]!, tree, this.view));
    for (const stream of streams) stream.finish(tree, this.bytes);
  }
}
