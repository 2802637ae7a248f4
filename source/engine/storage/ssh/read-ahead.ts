import { LinkWindow } from '../../base/io/link-window.js';
import { forEachConcurrently } from '../../base/maybe-promise.js';
import { contains, intersect, lengthOf, max, min, rangeAt, type Range } from '../../base/range.js';

/** Reads until `target` is full or the data ends, and gives the count. Once it has, it leaves `target` alone. */
export type Fetch = (offset: bigint, target: Uint8Array) => Promise<number>;

const LONG_READ = 128 * 1024;
const [SMALLEST_BLOCK, USUAL_BLOCK] = [16 * 1024, 1024 * 1024];
const MOST_SPARE_BUFFERS = 4;
/** Less than the screen allows itself, so that a scan gives way to it. */
const SLACK_MS = 100;

/** Its length is a power of two, and its start a multiple of that. */
interface Block extends Range {
  readonly bytes: Promise<Uint8Array>;
  /** Settles `bytes`. */
  readonly settle: (bytes: Promise<Uint8Array> | Uint8Array) => void;
  /** The reads that need it, and one more while it is kept for later ones. */
  holders: number;
}

/**
 * Hides the round trips of a scan. Short reads, such as a screenful, fetch just what they ask for, and at once. A run
 * of long ones, forward or backward, fetches further ahead the longer it lasts, as far as the link can take.
 */
export class ReadAhead {
  private kept: Block[] = [];
  private readonly unsent: Block[] = [];
  private spareBuffers: Uint8Array[] = [];
  private readonly window = new LinkWindow(SLACK_MS);
  private previous: Range | undefined;
  private ahead = 0;

  constructor(
    private readonly fetch: Fetch,
    private readonly size: () => bigint,
    /** A power of two. */
    private readonly largestBlock: number = USUAL_BLOCK,
  ) {
    this.window.largest = Math.max(this.window.largest, 2 * largestBlock);
  }

  async read(offset: bigint, target: Uint8Array): Promise<number> {
    if (target.length < LONG_READ) return this.send(offset, target);
    const range = rangeAt(offset, target.length);
    let count = target.length;
    await forEachConcurrently(this.plan(range), async (block) => {
      const bytes = await block.bytes;
      const from = max(block.start, offset);
      const part = bytes.subarray(Number(from - block.start), Number(range.end - block.start));
      target.set(part, Number(from - offset));
      if (bytes.length < lengthOf(block)) count = Math.min(count, Number(from - offset) + part.length);
      this.release(block);
    });
    return count;
  }

  /** For when the bytes have changed, or a failed fetch deserves another try. */
  forget(): void {
    this.keepOnly(() => false);
    [this.previous, this.spareBuffers] = [undefined, []];
  }

  /** Holds and gives the blocks of `range`. It sends for those likely to follow too, and drops all others. */
  private plan(range: Range): Block[] {
    const { previous } = this;
    const gap = previous && max(range.start - previous.end, previous.start - range.end);
    const isRun = gap !== undefined && gap < LONG_READ;
    this.ahead = isRun ? Math.min(4 * this.ahead + 2 * LONG_READ, Math.floor(this.window.size)) : 0;
    this.previous = range;
    const widened = (ahead: number): Range =>
      isRun && range.start < previous!.start
        ? { start: max(range.start - BigInt(ahead), 0n), end: range.end }
        : { start: range.start, end: max(range.end, min(range.end + BigInt(ahead), this.size())) };
    // What was sent for before the window shrank is still of use.
    const [wanted, useful] = [widened(this.ahead), widened(isRun ? this.window.largest : 0)];
    this.keepOnly((block) => intersect(block, useful) !== undefined);
    const suitsLink = Math.min(
      this.window.size / (this.window.size < this.window.largest ? 4 : 2),
      Math.max(this.ahead / 2, LONG_READ),
    );
    const longest = Math.max(suitsLink, SMALLEST_BLOCK, Number(lengthOf(range)) / 32);
    const needed: Block[] = [];
    for (let at = range.start; at < range.end; at = needed.at(-1)!.end)
      needed.push(this.blockAt(at, longest));
    for (const block of needed) block.holders++;
    for (let at = range.end; at < wanted.end;) at = this.blockAt(at, longest).end;
    for (let at = range.start; at > wanted.start;) at = this.blockAt(at - 1n, longest).start;
    this.sendWhatFits();
    return needed;
  }

  private blockAt(offset: bigint, longest: number): Block {
    const known = this.kept.find((block) => contains(block, offset));
    if (known) return known;
    const around = (length: number): Range => rangeAt(offset - (offset % BigInt(length)), length);
    let length = this.largestBlock;
    while (length > longest || this.kept.some((block) => intersect(block, around(length)))) length /= 2;
    let settle!: Block['settle'];
    const block = {
      ...around(length),
      bytes: new Promise<Uint8Array>((it) => (settle = it)),
      settle,
      holders: 1,
    };
    block.bytes.catch(() => this.keepOnly((other) => other !== block));
    this.kept.push(block);
    this.unsent.push(block);
    return block;
  }

  private sendWhatFits(): void {
    for (let block; this.window.room > 0 && (block = this.unsent.shift());) {
      if (block.holders === 0) continue;
      const length = Number(lengthOf(block));
      const buffer = (length === this.largestBlock && this.spareBuffers.pop()) || new Uint8Array(length);
      block.settle(this.send(block.start, buffer).then((count) => buffer.subarray(0, count)));
    }
  }

  private async send(offset: bigint, target: Uint8Array): Promise<number> {
    return this.window.track(target.length, this.fetch(offset, target)).finally(() => this.sendWhatFits());
  }

  private keepOnly(isWanted: (block: Block) => boolean): void {
    for (const block of this.kept) if (!isWanted(block)) this.release(block);
    this.kept = this.kept.filter(isWanted);
  }

  private release(block: Block): void {
    if (--block.holders > 0) return;
    const { spareBuffers } = this;
    const spare = (bytes: Uint8Array): void => {
      if (bytes.length === this.largestBlock && spareBuffers.length < MOST_SPARE_BUFFERS)
        spareBuffers.push(bytes);
    };
    block.bytes.then(spare, () => undefined);
  }
}
