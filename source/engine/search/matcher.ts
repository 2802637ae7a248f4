import type { Job } from '../base/job.js';
import type { MaybePromise } from '../base/maybe-promise.js';
import type { KernelTest } from './helper-task.js';
import type { Hits } from './query.js';

/** Readable bytes in which to test `from`, and every step after it that lies before `to`. */
export interface Window {
  /** The offset of the first byte. */
  readonly base: bigint;
  readonly bytes: Uint8Array;
  readonly from: number;
  readonly to: number;
}

/** Finds the hits of one query in one window after another. */
export interface Matcher {
  /** How many bytes it needs to see before and after the offsets that it tests. */
  readonly before: number;
  readonly after: number;
  /** How many offsets a window should have, if it matters. */
  readonly chunkSize?: number;
  /** How many offsets it can test in a few milliseconds, whatever the data. */
  readonly pace: number;
  /** Where windows of up to `size` bytes must be read to. */
  allocate(size: number): Uint8Array;
  /** The hits, in rising order. */
  match(window: Window, job: Job): MaybePromise<Hits>;
  /** How another thread can test the first `count` offsets of a window. Call it after `allocate`. */
  kernelTest?(count: number): KernelTest;
  /** If `isCancelled`, a read may still be filling its buffer, which must then serve nobody else. */
  close?(isCancelled?: boolean): void;
}
