import { isUtf8 } from 'node:buffer';
import { readUnsigned } from '../../base/values/codec.js';
import { ByteState } from '../../document/chunk-cache.js';
import type { Rope } from '../../document/rope.js';
import { DataMismatch, Suspended } from '../interruptions.js';

const WINDOW = 4096;
const LONGEST_WINDOW = 32 * 1024;
const LOOK_BACK = 512;
const BLOCK = 64 * 1024;
const KEPT_BLOCKS = 160;
const NO_BYTES = Buffer.alloc(0);

/** Synchronous reads from a rope. Bytes that are still on their way suspend the evaluation. */
export class Reader {
  /** A template reaches the first 2^53 bytes from where it is applied, so that offsets are plain numbers. */
  readonly size: number;
  /** Is told of all the bytes that answers may depend on. */
  onLoad: ((start: number, end: number) => void) | undefined;
  /** Set it while reading all over large tables, to keep up to 10 MiB of them at hand. */
  blocks: Map<number, Buffer> | undefined;
  private window: Buffer = NO_BYTES;
  private start = 0;
  /** The window before this one, since a table and what it points at are often read in turns. */
  private other: Buffer = NO_BYTES;
  private otherStart = 0;

  constructor(private readonly content: Rope) {
    this.size = Math.min(Number(content.size), Number.MAX_SAFE_INTEGER);
  }

  /** For work in the background. */
  slice(from: number, to: number): Rope {
    return this.content.slice(BigInt(from), BigInt(to));
  }

  /** The caller must not write to them. */
  bytes(offset: number, length: number): Buffer {
    const index = this.reach(offset, length);
    return this.window.subarray(index, index + length);
  }

  /** At least `length` bytes, and as many more before `end` as are at hand. */
  bytesFrom(offset: number, length: number, end: number): Buffer {
    const index = this.reach(offset, length);
    return this.window.subarray(index, index + end - offset);
  }

  text(offset: number, length: number, encoding: BufferEncoding): string {
    const index = this.reach(offset, length);
    return this.window.toString(encoding, index, index + length);
  }

  /** How many of the bytes come before the first zero among them. */
  countToZero(offset: number, length: number): number {
    const index = this.reach(offset, length);
    const { window } = this;
    let count = 0;
    while (count < length && window[index + count] !== 0) count++;
    return count;
  }

  /** True if the bytes can be read at once, and without fail. */
  atHand(offset: number, length: number): boolean {
    return offset >= this.start && offset + length <= this.start + this.window.length;
  }

  isUtf8(offset: number, length: number): boolean {
    const index = this.reach(offset, length);
    const { window } = this;
    for (let at = index; at < index + length; at++)
      if (window[at]! > 0x7f) return isUtf8(window.subarray(at, index + length));
    return true;
  }

  /** For up to 6 bytes. */
  smallUnsigned(offset: number, size: number, littleEndian: boolean): number {
    const index = this.reach(offset, size);
    const { window } = this;
    let value = 0;
    if (littleEndian) for (let at = index + size - 1; at >= index; at--) value = value * 256 + window[at]!;
    else for (let at = index; at < index + size; at++) value = value * 256 + window[at]!;
    return value;
  }

  unsigned(offset: number, size: number, littleEndian: boolean): bigint {
    if (size > 6) return readUnsigned(this.bytes(offset, size), size, littleEndian);
    return BigInt(this.smallUnsigned(offset, size, littleEndian));
  }

  /** Brings the bytes into the window, and says where in it they begin. */
  private reach(offset: number, length: number): number {
    const index = offset - this.start;
    return index >= 0 && index + length <= this.window.length ? index : this.move(offset, length);
  }

  private move(offset: number, length: number): number {
    const { window, start, other, otherStart } = this;
    if (offset >= otherStart && offset + length <= otherStart + other.length) {
      [this.window, this.start, this.other, this.otherStart] = [other, otherStart, window, start];
      return offset - otherStart;
    }
    const blockStart = offset - (offset % BLOCK);
    const block = offset >= 0 && offset + length <= this.size ? this.block(blockStart) : undefined;
    if (block && offset + length <= blockStart + block.length) {
      [this.window, this.start, this.other, this.otherStart] = [block, blockStart, window, start];
      return offset - blockStart;
    }
    // A walk that runs off the end of a window gets a longer one, which starts a little way back.
    const runsOn = (from: number, bytes: Buffer): boolean =>
      offset >= from && offset <= from + bytes.length + WINDOW;
    const left = runsOn(start, window) ? window : runsOn(otherStart, other) ? other : undefined;
    const leftStart = left === window ? start : otherStart;
    const isWithin = left !== undefined && offset <= leftStart + left.length;
    const from = isWithin ? Math.max(leftStart, offset - LOOK_BACK) : offset;
    const ahead = left && left.length > WINDOW / 2 ? Math.min(2 * left.length, LONGEST_WINDOW) : 0;
    const loaded = this.load(from, offset - from + length, ahead);
    if (left !== window)
      [this.other, this.otherStart] = [window.length > 2 * LONGEST_WINDOW ? NO_BYTES : window, start];
    [this.window, this.start] = [loaded, from];
    return offset - from;
  }

  /** It reaches a little into the next, and is short if its bytes are not all there yet. */
  private block(start: number): Buffer | undefined {
    const { blocks } = this;
    if (!blocks || blocks.has(start)) return blocks?.get(start);
    if (blocks.size === KEPT_BLOCKS) blocks.delete(blocks.keys().next().value!);
    const block = this.load(start, 0, BLOCK + WINDOW);
    if (block.length === Math.min(BLOCK + WINDOW, this.size - start)) blocks.set(start, block);
    return block;
  }

  /** At least `length` bytes. Of those after them it takes what is there, up to `ahead` and on to the end of a page. */
  private load(offset: number, length: number, ahead: number): Buffer {
    if (offset < 0 || offset + length > this.size)
      throw new DataMismatch('it reads past the end of the data');
    const least = Math.max(1, length, ahead);
    const { bytes, states, loading } = this.content.peek(
      BigInt(offset),
      least + WINDOW - 1 - ((offset + least - 1) % WINDOW),
    );
    this.onLoad?.(offset, offset + bytes.length);
    const missing = states?.findIndex(Boolean) ?? -1;
    if (missing >= 0 && missing < length) {
      if (states![missing] === ByteState.pending) throw new Suspended(loading);
      throw new DataMismatch('its bytes cannot be read');
    }
    return Buffer.from(bytes.buffer, bytes.byteOffset, missing < 0 ? bytes.length : missing);
  }
}
