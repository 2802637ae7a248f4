import type { Input } from './input.js';
import { cutShort, type Steps } from './reader.js';

/** Reads an input by bits, the highest of each byte first. */
export class Bits {
  /** How many bits of the byte at the input's `at` are used. */
  used = 0;

  constructor(readonly input: Input) {}

  /** Makes the low `count` bits of a byte come before the input, of which nothing may have been read. */
  putBack(byte: number, count: number): void {
    this.input.bytes[--this.input.at] = byte;
    this.used = 8 - count;
  }

  finishByte(): void {
    this.input.at += Math.sign(this.used);
    this.used = 0;
  }

  /** Throws if bits were taken from beyond the end. */
  verify(): void {
    if (this.input.inHand < Math.sign(this.used)) throw cutShort();
  }

  /** Up to 24 bits. */
  *read(count: number): Steps<number> {
    const { input } = this;
    if (input.inHand < 4) yield* input.want(4);
    const value = (input.view.getUint32(input.at) << this.used) >>> (32 - count);
    input.at += (this.used + count) >> 3;
    this.used = (this.used + count) & 7;
    this.verify();
    return value;
  }

  *word(): Steps<number> {
    return (yield* this.read(16)) * 0x10000 + (yield* this.read(16));
  }
}
