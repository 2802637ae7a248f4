import { readUnsigned } from '../base/values/codec.js';
import { ByteState } from '../document/chunk-cache.js';
import type { Rope } from '../document/rope.js';
import { DataMismatch, Suspended } from './interruptions.js';

const WINDOW = 4096;

/** Synchronous reads from a rope. Bytes that are still on their way suspend the evaluation. */
export class Reader {
  /** A template reaches the first 2^53 bytes from where it is applied, so that offsets are plain numbers. */
  readonly size: number;
  private window: Buffer = Buffer.alloc(0);
  private start = 0;

  constructor(readonly content: Rope) {
    this.size = Math.min(Number(content.size), Number.MAX_SAFE_INTEGER);
  }

  /** The caller must not write to them. */
  bytes(offset: number, length: number): Buffer {
    const index = this.reach(offset, length);
    return this.window.subarray(index, index + length);
  }

  /** At least `length` bytes, and as many more as are at hand. */
  bytesFrom(offset: number, length: number): Buffer {
    const index = this.reach(offset, length);
    return this.window.subarray(index);
  }

  unsigned(offset: number, size: number, littleEndian: boolean): bigint {
    if (size > 6 || size === 0) return readUnsigned(this.bytes(offset, size), size, littleEndian);
    const index = this.reach(offset, size);
    return BigInt(littleEndian ? this.window.readUIntLE(index, size) : this.window.readUIntBE(index, size));
  }

  /** Brings the bytes into the window, and says where in it they begin. */
  private reach(offset: number, length: number): number {
    const index = offset - this.start;
    if (index >= 0 && index + length <= this.window.length) return index;
    if (offset < 0 || offset + length > this.size)
      throw new DataMismatch('it reads past the end of the data');
    const wanted = Math.max(length, WINDOW - (offset % WINDOW));
    const { bytes, states, loading } = this.content.peek(BigInt(offset), wanted);
    const missing = states?.findIndex(Boolean) ?? -1;
    if (missing >= 0 && missing < length) {
      if (states![missing] === ByteState.pending) throw new Suspended(loading);
      throw new DataMismatch('its bytes cannot be read');
    }
    this.window = Buffer.from(bytes.buffer, bytes.byteOffset, missing < 0 ? bytes.length : missing);
    this.start = offset;
    return 0;
  }
}
