import { forEachConcurrently } from '../../base/maybe-promise.js';
import { max, min } from '../../base/range.js';

/** Reads until `target` is full or the data ends, and gives the count. */
export type Fetch = (offset: bigint, target: Uint8Array) => Promise<number>;

const BLOCK = 128n * 1024n;
const MAX_BLOCKS_AHEAD = 32n;

/**
 * Hides the round trips of a scan. Short reads, such as a screenful, fetch just what they ask for; a run of long
 * ones, forward or backward, fetches further ahead the longer it lasts.
 */
export class ReadAhead {
  private readonly blocks = new Map<bigint, Promise<Uint8Array>>();
  private previous: { first: bigint; last: bigint } | undefined;
  private ahead = 0n;

  constructor(
    private readonly fetch: Fetch,
    private readonly size: () => bigint,
  ) {}

  async read(offset: bigint, target: Uint8Array): Promise<number> {
    if (target.length < BLOCK) return this.fetch(offset, target);
    const end = offset + BigInt(target.length);
    const needed = this.plan(offset / BLOCK, (end - 1n) / BLOCK);
    let count = target.length;
    await forEachConcurrently(needed, async ([start, block]) => {
      const bytes = await block;
      const from = max(start, offset);
      const part = bytes.subarray(Number(from - start), Number(end - start));
      target.set(part, Number(from - offset));
      if (bytes.length < BLOCK) count = Math.min(count, Number(from - offset) + part.length);
    });
    return count;
  }

  /** For when the bytes have changed, or a failed fetch deserves another try. */
  forget(): void {
    this.blocks.clear();
    this.previous = undefined;
  }

  /** Sends for the blocks `first` to `last` and those likely to follow, and drops all others. */
  private plan(first: bigint, last: bigint): [start: bigint, block: Promise<Uint8Array>][] {
    const { previous } = this;
    const isRun = previous !== undefined && first <= previous.last + 1n && last >= previous.first - 1n;
    const isBackward = isRun && first < previous.first;
    this.ahead = isRun ? min(this.ahead * 2n + 2n, MAX_BLOCKS_AHEAD) : 0n;
    this.previous = { first, last };
    const low = isBackward ? max(first - this.ahead, 0n) : first;
    const high = isBackward ? last : min(last + this.ahead, (this.size() - 1n) / BLOCK);
    for (const index of this.blocks.keys())
      if (index < low || index > max(high, last)) this.blocks.delete(index);
    const needed: [bigint, Promise<Uint8Array>][] = [];
    for (let index = first; index <= last; index++) needed.push([index * BLOCK, this.block(index)]);
    for (let index = low; index <= high; index++) void this.block(index);
    return needed;
  }

  private block(index: bigint): Promise<Uint8Array> {
    let block = this.blocks.get(index);
    if (!block) {
      const bytes = new Uint8Array(Number(BLOCK));
      block = this.fetch(index * BLOCK, bytes).then((count) => bytes.subarray(0, count));
      block.catch(() => this.blocks.delete(index));
      this.blocks.set(index, block);
    }
    return block;
  }
}
