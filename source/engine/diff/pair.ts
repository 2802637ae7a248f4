import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import { LONGEST_READ, BufferedReader } from './buffered-reader.js';

/** Below this many bytes a loop is quicker than a call to memcmp. */
const LOOP_LENGTH = 64;

function equalPrefix(x: Buffer, xAt: number, y: Buffer, yAt: number, limit: number): number {
  let count = 0;
  const head = Math.min(limit, LOOP_LENGTH);
  while (count < head && x[xAt + count] === y[yAt + count]) count++;
  if (count < head) return count;
  for (let step = limit - count; step >= LOOP_LENGTH; step = Math.min(step, limit - count)) {
    if (x.compare(y, yAt + count, yAt + count + step, xAt + count, xAt + count + step) === 0) count += step;
    else step >>= 2;
  }
  while (count < limit && x[xAt + count] === y[yAt + count]) count++;
  return count;
}

function equalSuffix(x: Buffer, y: Buffer): number {
  if (x.equals(y)) return x.length;
  let index = x.length - 1;
  while (x[index] === y[index]) index--;
  return x.length - 1 - index;
}

/** The two sides, and what can be asked about them along one diagonal. Limits must lie within both. */
export class Pair {
  readonly a: BufferedReader;
  readonly b: BufferedReader;

  constructor(a: Rope, b: Rope, job: Job) {
    this.a = new BufferedReader(a, job);
    this.b = new BufferedReader(b, job);
  }

  /** How many bytes are equal from here on. */
  async equalAfter(a: number, b: number, limit: number): Promise<number> {
    const { a: x, b: y } = this;
    let count = 0;
    while (count < limit) {
      if (!x.has(a + count, 1)) await x.load(a + count, 1);
      if (!y.has(b + count, 1)) await y.load(b + count, 1);
      const step = Math.min(limit - count, x.end - a - count, y.end - b - count);
      const equal = equalPrefix(x.bytes, a + count - x.start, y.bytes, b + count - y.start, step);
      count += equal;
      if (equal < step) break;
    }
    return count;
  }

  /** How many bytes are equal just before here. */
  async equalBefore(a: number, b: number, limit: number): Promise<number> {
    let count = 0;
    while (count < limit) {
      const step = Math.min(limit - count, LOOP_LENGTH + 3 * count, LONGEST_READ);
      const x = await this.a.slice(a - count - step, step);
      const equal = equalSuffix(x, await this.b.slice(b - count - step, step));
      count += equal;
      if (equal < step) break;
    }
    return count;
  }

  /** How far on the first `length` equal bytes in a row lie, if they start before `limit`. */
  async nextEqualRun(a: number, b: number, length: number, limit: number): Promise<number | undefined> {
    const { a: x, b: y } = this;
    for (let at = 0; at < limit;) {
      if (!x.has(a + at, length)) await x.load(a + at, length);
      if (!y.has(b + at, length)) await y.load(b + at, length);
      const stop = Math.min(limit, x.end - a - length + 1, y.end - b - length + 1);
      const [xBytes, xAt, yBytes, yAt] = [x.bytes, a - x.start, y.bytes, b - y.start];
      // Testing from the far end lets one unequal byte rule out a whole length.
      while (at < stop) {
        let last = at + length - 1;
        while (last >= at && xBytes[xAt + last] === yBytes[yAt + last]) last--;
        if (last < at) return at;
        at = last + 1;
      }
    }
    return undefined;
  }
}
