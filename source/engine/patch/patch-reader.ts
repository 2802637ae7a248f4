import type { HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { BufferedReader } from '../diff/buffered-reader.js';
import type { Rope } from '../document/rope.js';

/** Makes the error for a bad patch. */
export type Refusal = (cause: string) => HexinkError;

/** Reads a patch from front to back. */
export class PatchReader {
  private readonly reader: BufferedReader;

  constructor(
    patch: Rope,
    private position: number,
    private readonly refusal: Refusal,
    job: Job,
  ) {
    this.reader = new BufferedReader(patch, job);
  }

  get remaining(): number {
    return this.reader.size - this.position;
  }

  skip(length: number): void {
    if (length > this.remaining) throw this.refusal('the patch is truncated');
    this.position += length;
  }

  /** Valid until the next read. */
  bytes(length: number): Promise<Buffer> {
    this.skip(length);
    return this.reader.slice(this.position - length, length);
  }

  async bigEndian(length: number): Promise<number> {
    return (await this.bytes(length)).readUIntBE(0, length);
  }

  /** A number of BPS: seven bits a byte, lowest first, the last byte marked, and each further one worth one more. */
  async varint(): Promise<number> {
    const { reader } = this;
    for (let value = 0, unit = 1; Number.isSafeInteger(value); unit *= 128, value += unit) {
      const at = this.position;
      this.skip(1);
      if (!reader.has(at, 1)) await reader.load(at, 1);
      const byte = reader.bytes[at - reader.start]!;
      value += (byte & 0x7f) * unit;
      if (byte & 0x80 && Number.isSafeInteger(value)) return value;
    }
    throw this.refusal('the patch is damaged: it holds a number that is too large');
  }
}
