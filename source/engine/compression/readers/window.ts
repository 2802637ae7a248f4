import type { Take } from '../decoder.js';
import type { Input } from './input.js';
import { Damage, PAUSE, Refusal, viewOf, type Steps } from './reader.js';

/** The most output that is kept for matches to copy from, whatever a stream asks for. */
export const WINDOW_LIMIT = 256 * 1024 * 1024;

/** The most that may be written between two calls of `reserve`. */
export const STEP = 128 * 1024;

/** Copies go by words, and may spoil this many bytes after their end. */
export const SPILL = 32;

/** From this length on, a call of the runtime's copy is quicker than a loop. */
export const LONG_COPY = 96;

/** How many bytes a window of this size comes to take. */
export const roomForWindow = (size: number): number => Math.min(size, WINDOW_LIMIT) + 2 * (STEP + SPILL);

/** The latest output of a decoder whose matches repeat earlier bytes. It grows with the output, and then goes round. */
export class Window {
  view: DataView;
  /** Where the next byte goes. */
  at = 0;
  /** How many bytes came before the one at index 0. */
  passed = 0;
  /** Where the round before this one ended, if there was one. */
  roundEnd = 0;
  private given = 0;
  readonly reach: number;

  constructor(
    private readonly size: number,
    private readonly take: Take,
    public bytes: Uint8Array = new Uint8Array(0),
  ) {
    this.view = viewOf(bytes);
    this.reach = Math.min(size, WINDOW_LIMIT) | 0;
  }

  /** How many bytes were written since the start or the last `forget`. */
  get position(): number {
    return this.passed + this.at;
  }

  /** Makes room for `count` bytes in a row at `at`. It may move `at`, or replace the array. */
  reserve(count: number): void {
    const needed = this.at + count + SPILL;
    if (needed <= this.bytes.length) return;
    const fullSize = roomForWindow(this.size);
    if (this.bytes.length < fullSize) {
      // Large steps copy little, and pages take no memory until they are written.
      const wanted = Math.max(needed, 4 * this.bytes.length);
      const larger = new Uint8Array(2 * wanted > fullSize && wanted > STEP ? fullSize : wanted);
      larger.set(this.bytes.subarray(0, this.at));
      this.view = viewOf((this.bytes = larger));
      if (needed <= larger.length) return;
    }
    this.flush();
    this.passed += this.roundEnd = this.at;
    this.at = this.given = 0;
  }

  /** Passes on what is new. */
  flush(): void {
    const fresh = this.bytes.subarray(this.given, this.at);
    this.given = this.at;
    if (fresh.length > 0) this.take(fresh);
  }

  /** No later match may reach what has been written so far. */
  forget(): void {
    this.flush();
    this.at = this.given = this.passed = this.roundEnd = 0;
  }

  /** Copies bytes that the stream holds as they are. */
  *store(input: Input, count: number): Steps {
    while (count > 0) {
      const bytes = yield* input.some(Math.min(count, STEP));
      this.reserve(bytes.length);
      this.bytes.set(bytes, this.at);
      this.at += bytes.length;
      count -= bytes.length;
      this.flush();
      yield PAUSE;
    }
  }

  /** The byte at a distance that is known to be within reach. */
  byteBefore(at: number, distance: number): number {
    return this.bytes[at >= distance ? at - distance : at - distance + this.roundEnd]!;
  }

  /** Writes a match at `at`, for which there must be room. `distance` is at least 1. */
  repeat(at: number, distance: number, length: number): void {
    if (distance < 4 || distance > at || distance > this.reach || length >= LONG_COPY)
      return this.repeatAny(at, distance, length);
    const { view } = this;
    const end = at + length;
    do {
      view.setInt32(at, view.getInt32(at - distance, true), true);
      view.setInt32(at + 4, view.getInt32(at + 4 - distance, true), true);
    } while ((at += 8) < end);
  }

  private repeatAny(at: number, distance: number, length: number): void {
    if (distance > this.reach || distance > this.passed + at) throw this.outOfReach(at, distance);
    const { bytes } = this;
    const end = at + length;
    let from = at - distance;
    if (from < 0) {
      const stop = Math.min(end, distance);
      from += this.roundEnd;
      if (stop - at < LONG_COPY) while (at < stop) bytes[at++] = bytes[from++]!;
      else bytes.copyWithin(at, from, from + stop - at);
      at = stop;
      from = 0;
    }
    if (end - at < LONG_COPY) while (at < end) bytes[at++] = bytes[from++]!;
    // Where the match overlaps itself, each copy doubles what there is to copy from.
    for (; at < end; at += at - from) bytes.copyWithin(at, from, Math.min(at, from + end - at));
  }

  outOfReach(at: number, distance: number): Error {
    return distance > Math.min(this.size, this.passed + at)
      ? new Damage('a match reaches too far back')
      : new Refusal(`it needs a window of more than ${WINDOW_LIMIT >> 20} MiB`);
  }
}
