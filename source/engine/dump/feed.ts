import { UnreadableError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { MaybePromise } from '../base/maybe-promise.js';
import { clamp, min, type Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';

/** Bytes that are read once, front to back, so that a pipe serves as well as a file. */
export interface Feed {
  /** Unknown for a stream. */
  readonly size?: bigint;
  /** Gives at least one byte, or 0 at the end. An offset is never less than where the last read ended. */
  read(offset: bigint, target: Uint8Array): MaybePromise<number>;
}

export function ropeFeed(content: Rope): Feed {
  const read = async (offset: bigint, target: Uint8Array): Promise<number> => {
    const count = Number(clamp(content.size - offset, 0n, BigInt(target.length)));
    try {
      if (count > 0) await content.read(offset, target.subarray(0, count));
      return count;
    } catch (error) {
      if (!(error instanceof UnreadableError) || error.range.start <= offset) throw error;
      return read(offset, target.subarray(0, Number(error.range.start - offset)));
    }
  };
  return { size: content.size, read };
}

/** A buffer that slides forward over a range of a feed. */
export class FeedWindow {
  /** The offset of `bytes[0]`. */
  start: bigint;
  length = 0;
  /** True when nothing follows directly: the range or the feed is over, or `gap` begins. */
  ended = false;
  /** A stretch where nothing is meant to be, as between the mappings of a process. */
  gap: Range | undefined;

  constructor(
    private readonly feed: Feed,
    private readonly range: Range,
    readonly bytes: Uint8Array,
    private readonly job: Job,
  ) {
    this.start = range.start;
  }

  get end(): bigint {
    return this.start + BigInt(this.length);
  }

  /** Drops the bytes before `from`, and reads once. */
  async slide(from: bigint): Promise<void> {
    const { feed, range, bytes } = this;
    if (from > this.start) {
      const kept = Number(clamp(this.end - from, 0n, BigInt(this.length)));
      bytes.copyWithin(0, this.length - kept, this.length);
      [this.start, this.length] = [from, kept];
    }
    const { end } = this;
    await this.job.checkpoint(end - range.start, feed.size && min(feed.size, range.end) - range.start);
    const room = Number(clamp(range.end - end, 0n, BigInt(bytes.length - this.length)));
    try {
      const count =
        room && (await this.job.wait(feed.read(end, bytes.subarray(this.length, this.length + room))));
      this.length += count;
      this.ended = count === 0;
    } catch (error) {
      if (!(error instanceof UnreadableError && error.isGap)) throw error;
      this.gap = { start: end, end: min(error.range.end, range.end) };
      this.ended = true;
    }
  }

  /** Starts afresh after the gap. */
  crossGap(): void {
    [this.start, this.length] = [this.gap!.end, 0];
    [this.gap, this.ended] = [undefined, false];
  }
}
