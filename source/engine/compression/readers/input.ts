import { cutShort, littleEndian, viewOf, type Steps } from './reader.js';

/** A hot loop may read this far before `at` or after `end`, and find out afterwards that it did. */
export const MARGIN = 256;

/** The compressed bytes in hand, from `at` up to `end`. Each `yield` may move them, or replace the array. */
export class Input {
  bytes: Uint8Array = new Uint8Array(2 * MARGIN);
  view = viewOf(this.bytes);
  at = MARGIN;
  end = MARGIN;
  /** Where the bytes that have been put in so far end. */
  filled: number;

  constructor(
    readonly size: number,
    start: number = 0,
  ) {
    this.filled = start;
  }

  static of(bytes: Uint8Array): Input {
    const input = new Input(bytes.length);
    input.extend(bytes.length).set(bytes);
    return input;
  }

  get inHand(): number {
    return this.end - this.at;
  }

  /** How many bytes have been used. */
  get position(): number {
    return this.filled - this.inHand;
  }

  /** The place for up to `count` further bytes, which the caller must fill. */
  extend(count: number): Uint8Array {
    const added = Math.min(count, this.size - this.filled);
    const kept = this.bytes.subarray(this.at, this.end);
    const needed = kept.length + added + 2 * MARGIN;
    if (needed > this.bytes.length) this.view = viewOf((this.bytes = new Uint8Array(needed + (needed >> 1))));
    this.bytes.set(kept, MARGIN);
    this.at = MARGIN;
    this.end = MARGIN + kept.length + added;
    this.filled += added;
    return this.bytes.subarray(this.end - added, this.end);
  }

  /** Gets `count` bytes in hand. False if fewer are left: then all of those are. */
  *want(count: number): Steps<boolean> {
    if (this.inHand < count && this.filled < this.size) yield count;
    return this.inHand >= count;
  }

  /** The next bytes, which are valid until more are asked for. */
  *read(count: number): Steps<Uint8Array> {
    if (!(yield* this.want(count))) throw cutShort();
    return this.bytes.subarray(this.at, (this.at += count));
  }

  /** At least one of the next bytes, and at most `count`. */
  *some(count: number): Steps<Uint8Array> {
    yield* this.want(1);
    return yield* this.read(Math.max(1, Math.min(count, this.inHand)));
  }

  /** An unsigned little-endian number. */
  *number(size: number): Steps<number> {
    return littleEndian(yield* this.read(size));
  }
}
