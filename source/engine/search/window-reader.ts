import { UnreadableError } from '../base/errors.js';
import { clamp, lengthOf, max, min, type Range } from '../base/range.js';
import { counted, formatOffset } from '../base/text/format.js';
import type { AddressMap } from '../document/byte-source.js';
import type { Rope } from '../document/rope.js';
import type { Matcher, Window } from './matcher.js';
import { nextTested, type Query } from './query.js';

/** What a search had to leave out. Gaps, where nothing is meant to be, are not counted. */
export class Skipped {
  bytes = 0n;
  first: UnreadableError | undefined;

  add(error: UnreadableError, part: Range): void {
    if (error.isGap || part.start >= part.end) return;
    this.bytes += lengthOf(part);
    this.first ??= error.withRange(part);
  }

  /** For when there is a `first`. */
  describe(addresses: AddressMap): string {
    const { range, reason } = this.first!;
    const address = formatOffset(addresses.toAddress(range.start));
    return `skipped ${counted(this.bytes, 'unreadable byte')}, as at ${address}: ${reason}`;
  }
}

/** Reads what a matcher needs to see, straight into its own memory, and steps round what is unreadable. */
export class WindowReader {
  readonly buffer: Uint8Array;
  private readonly before: bigint;
  private readonly after: bigint;
  /** The last unreadable stretch that was met. */
  private hole: UnreadableError | undefined;

  constructor(
    private readonly content: Rope,
    private readonly query: Pick<Query, 'range' | 'step'>,
    matcher: Pick<Matcher, 'before' | 'after' | 'allocate'>,
    chunkSize: bigint,
    private readonly skipped: Skipped | undefined,
  ) {
    this.before = BigInt(matcher.before);
    this.after = BigInt(matcher.after);
    this.buffer = matcher.allocate(Number(min(this.before + chunkSize + this.after, lengthOf(query.range))));
  }

  /**
   * A window for the start of `offsets`, which is a chunk long at most, and the offset from which to go on:
   * the end of `offsets`, unless something unreadable lies in the way. It skips no further than `limit`.
   */
  async read(offsets: Range, limit: bigint): Promise<{ window?: Window; next: bigint }> {
    const { start } = offsets;
    const { range } = this.query;
    let base = max(range.start, start - this.before);
    let end = min(range.end, offsets.end + this.after);
    while (!this.hole || start < this.hole.range.start || start >= this.hole.range.end) {
      const bytes = this.buffer.subarray(0, Number(end - base));
      try {
        await this.content.read(base, bytes);
        const next = min(end, offsets.end);
        const from = Number(min(nextTested(this.query, start), next) - base);
        return { window: { base, bytes, from, to: Number(next - base) }, next };
      } catch (error) {
        if (!(error instanceof UnreadableError)) throw error;
        this.hole = error;
        if (error.range.start > start) end = min(end - 1n, error.range.start);
        else base = clamp(error.range.end, base + 1n, start);
      }
    }
    const next = min(this.hole.range.end, limit);
    this.skipped?.add(this.hole, { start, end: next });
    return { next };
  }
}
