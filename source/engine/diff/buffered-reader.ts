import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import { toPosition } from '../storage/positional-io.js';

const FIRST_READ = 4096;
export const LONGEST_READ = 256 * 1024;

/** `Buffer.indexOf` crawls through padding if the needle starts with it too, so that part is tested last. */
function indexOf(needle: Uint8Array, bytes: Buffer): number {
  const padding = needle.at(-1);
  const lead = Math.max(
    0,
    needle.findIndex((byte) => byte !== padding),
  );
  const tail = needle.subarray(lead);
  for (let at = bytes.indexOf(tail, lead); at >= 0; at = bytes.indexOf(tail, at + 1)) {
    if (bytes.compare(needle, 0, lead, at - lead, at) === 0) return at - lead;
  }
  return -1;
}

/** A buffer that slides over a rope. It reads further ahead for as long as it is moved straight on. */
export class BufferedReader {
  readonly size: number;
  /** Holds the bytes from `start` to `end`. */
  bytes = Buffer.alloc(0);
  start = 0;
  end = 0;
  private ahead = FIRST_READ;

  constructor(
    private readonly content: Rope,
    private readonly job: Job,
  ) {
    this.size = toPosition(content.size);
  }

  has(offset: number, length: number): boolean {
    return offset >= this.start && offset + length <= this.end;
  }

  /** Brings in at least these bytes. Ask `has` first: a hot loop then seldom awaits. */
  async load(offset: number, length: number): Promise<void> {
    const isOnward = offset >= this.start && offset <= this.end + this.ahead;
    this.ahead = isOnward ? Math.min(this.ahead * 4, LONGEST_READ) : FIRST_READ;
    const count = Math.max(length, Math.min(this.ahead, this.size - offset));
    if (count > this.bytes.length) this.bytes = Buffer.allocUnsafeSlow(count);
    this.start = this.end = offset;
    await this.job.checkpoint();
    await this.job.wait(this.content.read(BigInt(offset), this.bytes.subarray(0, count)));
    this.end = offset + count;
  }

  /** Valid until the reader is next used. */
  async slice(offset: number, length: number): Promise<Buffer> {
    if (!this.has(offset, length)) await this.load(offset, length);
    return this.bytes.subarray(offset - this.start, offset - this.start + length);
  }

  /** The first offset from `from` up to `to` at which `needle` starts. */
  async find(needle: Uint8Array, from: number, to: number): Promise<number | undefined> {
    while (from < to) {
      if (!this.has(from, needle.length))
        await this.load(from, Math.min(2 * needle.length, this.size - from));
      const stop = Math.min(to, this.end - needle.length + 1);
      const index = indexOf(
        needle,
        this.bytes.subarray(from - this.start, stop - this.start + needle.length - 1),
      );
      if (index >= 0) return from + index;
      from = stop;
    }
    return undefined;
  }
}
