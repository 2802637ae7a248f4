import type { Job } from '../../../base/job.js';
import type { Rope } from '../../../document/rope.js';
import type { Spool } from '../../../storage/sources/spool.js';
import { STORED } from './codes.js';

const LONGEST_STORED = 0xffff;
const COPY_STEP = 8 * 64 * 1024;

/** Gathers bits, the lowest of each byte first. */
export class BitWriter {
  /** In bits. */
  length = 0;
  private buffer = new Uint8Array(64);

  /** The last one is filled with zeros. */
  get bytes(): Uint8Array {
    return this.buffer.subarray(0, (this.length + 7) >> 3);
  }

  /** Up to 16 bits. */
  write(value: number, count: number): void {
    const at = this.length >> 3;
    if (at + 3 > this.buffer.length) {
      const { bytes } = this;
      (this.buffer = new Uint8Array(2 * this.buffer.length)).set(bytes);
    }
    const shifted = (value & ((1 << count) - 1)) << (this.length & 7);
    this.buffer[at]! |= shifted;
    this.buffer[at + 1] = shifted >> 8;
    this.buffer[at + 2] = shifted >> 16;
    this.length += count;
  }

  writeBits(bytes: Uint8Array, from: number, to: number): void {
    for (let at = from; at < to;) {
      const count = Math.min(8 - (at & 7), to - at);
      this.write(bytes[at >> 3]! >> (at & 7), count);
      at += count;
    }
  }

  writeStoredBlocks(bytes: Uint8Array, isLast: boolean): void {
    const size = Math.min(bytes.length, LONGEST_STORED);
    this.write(Number(isLast && size === bytes.length) | (STORED << 1), 3);
    this.write(0, -this.length & 7);
    this.write(size, 16);
    this.write(~size, 16);
    this.writeBits(bytes, 0, 8 * size);
    if (size < bytes.length) this.writeStoredBlocks(bytes.subarray(size), isLast);
  }

  /** Moves the whole bytes out. */
  drain(spool: Spool): void {
    const whole = this.length >> 3;
    spool.append(this.buffer.subarray(0, whole));
    this.buffer[0] = this.buffer[whole]!;
    this.length &= 7;
  }

  /** Writes any number of a stream's bits, and drains as it goes. */
  async copy(stream: Rope, from: number, to: number, spool: Spool, job: Job): Promise<void> {
    for (let at = from; at < to; at += COPY_STEP) {
      const [first, end] = [Math.floor(at / 8), Math.min(to, at + COPY_STEP)];
      this.writeBits(await stream.bytes(BigInt(first), BigInt(Math.ceil(end / 8))), at % 8, end - 8 * first);
      this.drain(spool);
      await job.checkpoint();
    }
  }
}
