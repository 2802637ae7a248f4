import { memoize } from '../../base/memoize.js';
import { Damage } from './reader.js';
import { LONG_COPY, type Window } from './window.js';
import {
  bitsAt,
  highestBit,
  readDistribution,
  stateTable,
  topOfStream,
  type Distribution,
  type Section,
} from './zstd-fse.js';
import { executeSequences, useTable, type ZstdKernel } from './zstd-kernel.js';
import type { Literals } from './zstd-literals.js';

const PREDEFINED = 0;
const DESCRIBED = 2;
const AS_BEFORE = 3;

const times = (count: number, value: number): number[] => Array<number>(count).fill(value);

/** By code: the number of extra bits in the low byte, and above it the length that they are added to. */
function lengthCodes(shortest: number, extraBits: readonly number[]): Int32Array {
  return Int32Array.from(extraBits, (bits) => (((shortest += 1 << bits) - (1 << bits)) << 8) | bits);
}

const LITERAL_LENGTHS = lengthCodes(
  0,
  times(16, 0).concat([1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]),
);
const MATCH_LENGTHS = lengthCodes(
  3,
  times(32, 0).concat([1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]),
);

/** As the kernel takes them. */
const CODES = Int32Array.of(...LITERAL_LENGTHS, ...MATCH_LENGTHS);

/** Literal lengths, offsets and match lengths, in the order of their tables in a block. */
const ALPHABETS = [
  {
    symbols: LITERAL_LENGTHS.length,
    largestLog: 9,
    predefined: {
      log: 6,
      counts: [4, 3, ...times(11, 2), 1, 1, 1, ...times(9, 2), 3, 2, ...times(5, 1), ...times(4, -1)],
    },
  },
  {
    symbols: 32,
    largestLog: 8,
    predefined: { log: 5, counts: [...times(6, 1), 2, 2, 2, ...times(15, 1), ...times(5, -1)] },
  },
  {
    symbols: MATCH_LENGTHS.length,
    largestLog: 9,
    predefined: { log: 6, counts: [1, 4, 3, ...times(6, 2), ...times(37, 1), ...times(7, -1)] },
  },
];

const tableOf = memoize(stateTable);

const tooLarge = (): Damage => new Damage('a block holds more than it may');
const misfit = (): Damage => new Damage('the sequences do not fit their stream of bits');

function readCount(section: Section): number {
  const first = section.number(1);
  if (first < 128) return first;
  return first < 255 ? (first - 128) * 256 + section.number(1) : 0x7f00 + section.number(2);
}

function distributionIn(section: Section, mode: number, alphabet: (typeof ALPHABETS)[number]): Distribution {
  if (mode === PREDEFINED) return alphabet.predefined;
  if (mode === DESCRIBED) return readDistribution(section, alphabet.largestLog, alphabet.symbols);
  const onlySymbol = section.number(1);
  if (onlySymbol >= alphabet.symbols) throw new Damage('an entropy table has too many symbols');
  return { log: 0, counts: [...times(onlySymbol, 0), 1] };
}

/** Decodes the sequences of a frame's blocks, each of which is some literals and then a match. */
export class Sequences {
  private readonly distributions: Distribution[] = [];
  private readonly recent = Int32Array.of(1, 4, 8);

  constructor(
    private readonly window: Window,
    private readonly kernel?: ZstdKernel,
  ) {
    kernel?.words.set(CODES, kernel.exports.CODES.value >> 2);
  }

  /** Writes a block of at most `room` bytes. The window's `at` moves only if all of it is sound. */
  read(section: Section, literals: Literals, room: number): void {
    const { window, kernel } = this;
    const count = readCount(section);
    const stop = window.at + room;
    let used = 0;
    let { at } = window;
    if (count > 0) {
      this.readTables(section);
      // Of a block that the kernel refuses, the plain loop tells what is wrong.
      [at, used] =
        (kernel && executeSequences(kernel, section, count, this.recent, literals.count, window, stop)) ??
        this.execute(section, count | 0, literals, stop | 0);
    } else if (section.at < section.end) throw misfit();
    if (at + literals.count - used > stop) throw tooLarge();
    window.bytes.set(literals.bytes.subarray(used, literals.count), at);
    window.at = at + literals.count - used;
  }

  private readTables(section: Section): void {
    const modes = section.number(1);
    for (let index = 0; index < ALPHABETS.length; index++) {
      const mode = (modes >> (6 - 2 * index)) & 3;
      if (mode !== AS_BEFORE) {
        const distribution = (this.distributions[index] = distributionIn(section, mode, ALPHABETS[index]!));
        if (this.kernel) useTable(this.kernel, index, distribution);
      } else if (!this.distributions[index])
        throw new Damage('sequences use the last entropy table, and there is none');
    }
  }

  /** Gives where the output ends, and how many literals were used. */
  private execute(section: Section, count: number, literals: Literals, stop: number): [number, number] {
    const { window, recent } = this;
    const { view } = section;
    const { view: target } = window;
    const { view: source, count: available } = literals;
    const literalStates = tableOf(this.distributions[0]!);
    const offsetStates = tableOf(this.distributions[1]!);
    const matchStates = tableOf(this.distributions[2]!);
    const floor = section.at * 8;
    let bit = topOfStream(view, section.at, section.end);
    let bits = highestBit(literalStates.length);
    let literalState = literalStates[bitsAt(view, (bit -= bits), bits)]!;
    bits = highestBit(offsetStates.length);
    let offsetState = offsetStates[bitsAt(view, (bit -= bits), bits)]!;
    bits = highestBit(matchStates.length);
    let matchState = matchStates[bitsAt(view, (bit -= bits), bits)]!;
    let distance = recent[0]!;
    let second = recent[1]!;
    let third = recent[2]!;
    let { at } = window;
    let used = 0;

    for (;;) {
      bits = offsetState & 0xff;
      bit -= bits;
      if (bits > 29) throw window.outOfReach(at, 2 ** bits);
      const offset =
        (1 << bits) +
        (bits <= 25
          ? bitsAt(view, bit, bits)
          : bitsAt(view, bit, 16) | (bitsAt(view, bit + 16, bits - 16) << 16));
      let code = MATCH_LENGTHS[matchState & 0xff]!;
      let length = code >> 8;
      if ((bits = code & 0xff) > 0) length += bitsAt(view, (bit -= bits), bits);
      code = LITERAL_LENGTHS[literalState & 0xff]!;
      let copied = code >> 8;
      if ((bits = code & 0xff) > 0) copied += bitsAt(view, (bit -= bits), bits);
      if (bit < floor) throw misfit();

      // Offsets 1 to 3 name recent distances. With no literals before them they move up by one, as the latest is no use.
      const choice = copied === 0 ? offset + 1 : offset;
      if (choice > 1) {
        const chosen = offset > 3 ? offset - 3 : choice === 2 ? second : choice === 3 ? third : distance - 1;
        if (chosen === 0) throw new Damage('a match has a distance of 0');
        if (choice > 2) third = second;
        second = distance;
        distance = chosen;
      }

      if (used + copied > available) throw new Damage('the sequences use more literals than there are');
      if (at + copied + length > stop) throw tooLarge();
      target.setInt32(at, source.getInt32(used, true), true);
      if (copied >= LONG_COPY) window.bytes.set(literals.bytes.subarray(used, used + copied), at);
      else
        for (let index = 4; index < copied; index += 4)
          target.setInt32(at + index, source.getInt32(used + index, true), true);
      used += copied;
      window.repeat((at += copied), distance, length);
      at += length;
      if (--count === 0) break;

      bits = (literalState >> 8) & 0xff;
      literalState = literalStates[(literalState >> 16) + bitsAt(view, (bit -= bits), bits)]!;
      const matchBits = (matchState >> 8) & 0xff;
      const offsetBits = (offsetState >> 8) & 0xff;
      const both = bitsAt(view, (bit -= matchBits + offsetBits), matchBits + offsetBits);
      matchState = matchStates[(matchState >> 16) + (both >> offsetBits)]!;
      offsetState = offsetStates[(offsetState >> 16) + (both & ((1 << offsetBits) - 1))]!;
    }
    if (bit !== floor) throw misfit();
    recent[0] = distance;
    recent[1] = second;
    recent[2] = third;
    return [at, used];
  }
}
