import type { Input } from './input.js';
import type { Kernel, Places } from './kernel.js';
import { RangeDecoder } from './range-decoder.js';
import { cutShort, Damage, PAUSE, type Steps } from './reader.js';
import type { Window } from './window.js';

// Where each group of contexts starts. There are 12 states, and at most 16 positions.
const IS_MATCH = 0;
const IS_LONG_REPEAT = IS_MATCH + 12 * 16;
const IS_REPEAT = IS_LONG_REPEAT + 12 * 16;
const IS_NOT_LAST = IS_REPEAT + 12;
const IS_NOT_SECOND = IS_NOT_LAST + 12;
const IS_NOT_THIRD = IS_NOT_SECOND + 12;
const DISTANCE_SLOTS = IS_NOT_THIRD + 12;
const NEAR_DISTANCES = DISTANCE_SLOTS + 4 * 64;
const LOW_DISTANCE_BITS = NEAR_DISTANCES + 128;
const MATCH_LENGTHS = LOW_DISTANCE_BITS + 16;
const REPEAT_LENGTHS = MATCH_LENGTHS + 514;
const LITERALS = REPEAT_LENGTHS + 514;

/** The states from this one on follow a match. */
const AFTER_MATCH = 7;
const END_MARK = -1;
const LONGEST_MATCH = 273;
/** No symbol takes more bytes of input. */
const LONGEST_SYMBOL = 32;
const OUTPUT_STEP = 64 * 1024;
const KERNEL_INPUT = 16 * 1024;

/** The exports of assembly/lzma.ts. */
export type LzmaKernel = Kernel<
  Places<'STATE' | 'INPUT' | 'ODDS'> & { decode(...numbers: number[]): boolean }
>;

/** Decodes LZMA's literals and matches into a window. */
export class LzmaSymbols {
  /** The specification's lc, lp and pb. */
  readonly contextBits: number;
  readonly literalPositionBits: number;
  private readonly positionBits: number;
  private readonly coder: RangeDecoder;
  private state = 0;
  /** The last four distances, each less one. */
  private readonly recent = new Int32Array(4);

  constructor(
    properties: number,
    private readonly window: Window,
    private readonly kernel?: LzmaKernel,
  ) {
    if (properties >= 9 * 5 * 5) throw new Damage('the LZMA properties are out of range');
    this.contextBits = properties % 9;
    this.literalPositionBits = Math.floor(properties / 9) % 5;
    this.positionBits = Math.floor(properties / 45);
    const contexts = LITERALS + (0x300 << (this.contextBits + this.literalPositionBits));
    this.coder = new RangeDecoder(
      kernel
        ? new Uint16Array(kernel.bytes.buffer, kernel.exports.ODDS.value, contexts)
        : new Uint16Array(contexts),
    );
  }

  forget(): void {
    this.coder.forget();
    this.recent.fill(0);
    this.state = 0;
  }

  /** Decodes a run of the range coder that holds `size` bytes, or else, with `Infinity`, has an end mark. */
  *read(input: Input, size: number, mayHaveMark: boolean): Steps {
    const { window, coder, kernel } = this;
    const end = window.position + size;
    coder.start(yield* input.read(5));
    while (window.position < end || !coder.isSpent) {
      const spare = (yield* input.want(LONGEST_SYMBOL)) ? LONGEST_SYMBOL : 0;
      const wanted = Math.min(end - window.position, OUTPUT_STEP, 1024 + window.position);
      window.reserve(wanted + LONGEST_MATCH);
      let isMarked: boolean;
      try {
        // After the last byte there may still be a mark.
        const stop = window.at + Math.max(wanted, 1);
        // The kernel does not look for the end of the input.
        isMarked =
          kernel && spare
            ? this.decodeInKernel(kernel, input, stop)
            : this.decode(input, input.end - spare, stop);
      } finally {
        input.at = coder.at;
        const excess = Math.max(0, window.position - end);
        window.at -= excess;
        window.flush();
        window.at += excess;
      }
      if (window.position > end) throw new Damage('the LZMA data holds more than its stated size');
      if (isMarked) {
        if (!mayHaveMark || (window.position < end && end < Infinity))
          throw new Damage('the LZMA data ends before its stated size');
        if (!coder.isSpent) throw new Damage('the LZMA data does not end at its end mark');
        return;
      }
      yield PAUSE;
    }
  }

  private decodeInKernel({ exports, bytes, words }: LzmaKernel, input: Input, stop: number): boolean {
    const { window, coder, recent } = this;
    const given = Math.min(input.inHand, KERNEL_INPUT);
    const state = words.subarray(exports.STATE.value >> 2);
    bytes.set(input.bytes.subarray(input.at, input.at + given), exports.INPUT.value);
    state.set([...recent, this.state, coder.range, coder.code, 0, window.at]);
    const isSound = exports.decode(
      given - LONGEST_SYMBOL,
      stop,
      window.reach,
      window.roundEnd,
      window.passed & 15,
      this.contextBits,
      (1 << this.literalPositionBits) - 1,
      (1 << this.positionBits) - 1,
      window.position > 0 ? window.byteBefore(window.at, 1) : 0,
    );
    recent.set(state.subarray(0, 4));
    this.state = state[4]!;
    coder.range = state[5]!;
    coder.code = state[6]!;
    coder.bytes = input.bytes;
    coder.at = input.at + state[7]!;
    window.at = state[8]!;
    if (!isSound && recent[0] !== END_MARK) throw window.outOfReach(window.at, (recent[0]! >>> 0) + 1);
    coder.refill();
    return !isSound;
  }

  /** Goes on until the input is past `lastStart` or the window is at `stop`. True if it met the end mark first. */
  private decode(input: Input, lastStart: number, stop: number): boolean {
    const { window, coder, recent, contextBits } = this;
    const { bytes } = window;
    const inputEnd = input.end;
    const phase = window.passed & 15;
    const positionMask = (1 << this.positionBits) - 1;
    const literalMask = (1 << this.literalPositionBits) - 1;
    let { at } = window;
    let { state } = this;
    let previous = window.position > 0 ? window.byteBefore(at, 1) : 0;
    coder.bytes = input.bytes;
    coder.at = input.at;

    while (at < stop && coder.at <= lastStart) {
      const position = (at + phase) & positionMask;
      if (coder.bit(IS_MATCH + state * 16 + position) === 0) {
        const kind = (((at + phase) & literalMask) << contextBits) + (previous >> (8 - contextBits));
        const contexts = LITERALS + 0x300 * kind;
        const node =
          state < AFTER_MATCH ? 1 : this.followByte(contexts, window.byteBefore(at, recent[0]! + 1));
        previous = coder.tree(contexts, 256, node);
        if (coder.at > inputEnd) break;
        bytes[at++] = previous;
        state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
      } else {
        let length: number;
        if (coder.bit(IS_REPEAT + state) === 0) {
          length = this.length(MATCH_LENGTHS, position);
          this.promote(3, this.distance(length));
          state = state < AFTER_MATCH ? 7 : 10;
        } else {
          length = this.repeatedMatch(state, position);
          state = state >= AFTER_MATCH ? 11 : length === 1 ? 9 : 8;
        }
        const back = recent[0]!;
        if (coder.at > inputEnd || back === END_MARK) break;
        if (back >>> 30 !== 0) throw window.outOfReach(at, (back >>> 0) + 1);
        window.repeat(at, back + 1, length);
        at += length;
        previous = bytes[at - 1]!;
      }
      window.at = at;
    }
    coder.refill();
    if (coder.at > inputEnd) throw cutShort();
    this.state = state;
    return recent[0] === END_MARK;
  }

  /** A literal after a match has other contexts for as long as its bits are those of `expected`. Gives the node reached. */
  private followByte(contexts: number, expected: number): number {
    let node = 1;
    for (let shift = 7; shift >= 0; shift--) {
      const expectedBit = (expected >> shift) & 1;
      const bit = this.coder.bit(contexts + ((1 + expectedBit) << 8) + node);
      node = (node << 1) | bit;
      if (bit !== expectedBit) break;
    }
    return node;
  }

  /** Puts a distance first among the recent ones, and drops the one at `index`. */
  private promote(index: number, back: number): void {
    const { recent } = this;
    for (; index > 0; index--) recent[index] = recent[index - 1]!;
    recent[0] = back;
  }

  /** Chooses one of the recent distances, and gives the length. */
  private repeatedMatch(state: number, position: number): number {
    const { coder } = this;
    if (coder.bit(IS_NOT_LAST + state) === 1) {
      const index = coder.bit(IS_NOT_SECOND + state) === 0 ? 1 : 2 + coder.bit(IS_NOT_THIRD + state);
      this.promote(index, this.recent[index]!);
    } else if (coder.bit(IS_LONG_REPEAT + state * 16 + position) === 0) return 1;
    return this.length(REPEAT_LENGTHS, position);
  }

  /** Two choices, then a tree of 8 for each position, another such, and one tree of 256. */
  private length(contexts: number, position: number): number {
    const { coder } = this;
    if (coder.bit(contexts) === 0) return 2 + coder.tree(contexts + 2 + position * 8, 8, 1);
    if (coder.bit(contexts + 1) === 0) return 10 + coder.tree(contexts + 130 + position * 8, 8, 1);
    return 18 + coder.tree(contexts + 258, 256, 1);
  }

  /** Less one, as a signed 32-bit number. */
  private distance(length: number): number {
    const { coder } = this;
    const slot = coder.tree(DISTANCE_SLOTS + Math.min(length - 2, 3) * 64, 64, 1);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const base = (2 | (slot & 1)) << bits;
    if (slot < 14) return base + coder.reversedTree(NEAR_DISTANCES + base - slot, bits);
    return base | (coder.evenBits(bits - 4) << 4) | coder.reversedTree(LOW_DISTANCE_BITS, 4);
  }
}
