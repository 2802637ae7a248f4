import { max, min, type Range } from '../base/range.js';
import type { Confirmed } from './find.js';

interface Enclosure {
  readonly end: bigint;
  /** Those that are not yet passed, the first last. */
  readonly holds: Range[];
  /** Where a find of this format that starts in it must end, if it may pass this one's end. */
  readonly reach: (format: string) => bigint | undefined;
}

/** The finds that are open at an offset, which tell where further finds may lie. The offsets given must not fall. */
export class Enclosures {
  private readonly open: Enclosure[] = [];

  constructor(private readonly end: bigint) {}

  get depth(): number {
    return this.open.length;
  }

  enter(offset: bigint, { size, holds }: Pick<Confirmed, 'size' | 'holds'>, reach: Enclosure['reach']): void {
    const ranges = (holds === 'anything' ? [{ start: 0n, end: size }] : holds)
      .map(({ start, end }) => ({ start: offset + start, end: offset + min(end, size) }))
      .filter(({ start, end }) => start < end);
    this.open.push({ end: offset + size, holds: ranges.sort((a, b) => Number(b.start - a.start)), reach });
  }

  /** Undefined if a find of this format must end in the stretch that `roomFrom` gave last. */
  reachOf(format: string): bigint | undefined {
    return this.open.at(-1)?.reach(format);
  }

  /** The first stretch, from `offset` on, in which a find may start.  */
  roomFrom(offset: bigint): Range {
    for (let inner; (inner = this.open.at(-1)); this.open.pop()) {
      const { holds } = inner;
      while (holds.length > 0 && holds.at(-1)!.end <= offset) holds.pop();
      const held = holds.at(-1);
      if (held) return { start: max(offset, held.start), end: held.end };
      offset = max(offset, inner.end);
    }
    return { start: offset, end: this.end };
  }
}
