import { byteClass, type ByteClass } from '../base/byte-class.js';
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';

/** Counting in four tables by turns keeps a run of one value from waiting on one counter. */
const tables = new Uint32Array(1024);

/** How often each byte value occurs. */
export class Histogram {
  readonly counts = new Float64Array(256);
  total = 0;

  static async of(content: Rope, job: Job): Promise<Histogram> {
    const histogram = new Histogram();
    for await (const chunk of content.chunks(job)) histogram.add(chunk);
    return histogram;
  }

  add(bytes: Uint8Array): void {
    const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const whole = bytes.length & ~3;
    tables.fill(0);
    for (let index = 0; index < whole; index += 4) {
      const word = words.getInt32(index, true);
      tables[word & 0xff]!++;
      tables[256 + ((word >>> 8) & 0xff)]!++;
      tables[512 + ((word >>> 16) & 0xff)]!++;
      tables[768 + (word >>> 24)]!++;
    }
    for (const byte of bytes.subarray(whole)) tables[byte]!++;
    for (let index = 0; index < 1024; index++) this.counts[index & 0xff]! += tables[index]!;
    this.total += bytes.length;
  }

  /** In bits a byte: 0 for one repeated value, 8 for noise. */
  get entropy(): number {
    const { counts, total } = this;
    return counts.reduce(
      (sum, count) => (count > 0 ? sum + (count / total) * Math.log2(total / count) : sum),
      0,
    );
  }

  /** The class that prevails, if one does. Whitespace counts as printable: together they are text. */
  get prevailingClass(): ByteClass | undefined {
    const shares = new Map<ByteClass, number>();
    this.counts.forEach((count, byte) => {
      const name = byteClass(byte) === 'whitespace' ? 'printable' : byteClass(byte);
      shares.set(name, (shares.get(name) ?? 0) + count / this.total);
    });
    // Machine code and noise are often half printable or half high by chance.
    return [...shares].find(
      ([name, share]) => share > (name === 'printable' || name === 'high' ? 0.7 : 0.5),
    )?.[0];
  }
}
