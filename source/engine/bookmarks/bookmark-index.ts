import { countBefore } from '../base/binary-search.js';
import { max, type Range } from '../base/range.js';
import { mapRange, type Change } from '../document/change.js';
import { endOf, movedSpans, startOf, tidySpans, type Bookmark } from './bookmark.js';

/** Neighbouring bookmarks. An edit before them changes only the three offsets here. */
interface Block {
  /** To be added to every offset in `items`. */
  readonly shift: bigint;
  readonly items: readonly Bookmark[];
  /** The lowest start and the highest end, with the shift added. */
  readonly start: bigint;
  readonly reach: bigint;
}

/** A bookmark that an edit cut into. `after` is absent if none of its bytes is left. */
export interface Touched {
  readonly before: Bookmark;
  readonly after: Bookmark | undefined;
}

function shifted(bookmark: Bookmark, shift: bigint): Bookmark {
  return shift === 0n
    ? bookmark
    : { ...bookmark, spans: movedSpans(bookmark.spans, startOf(bookmark) + shift) };
}

const contentOf = ({ items, shift }: Block): Bookmark[] => items.map((item) => shifted(item, shift));

function byStart(a: Bookmark, b: Bookmark): number {
  return startOf(a) < startOf(b) ? -1 : startOf(a) > startOf(b) ? 1 : 0;
}

/** The bookmark where `change` takes it, or undefined if all its bytes are removed. */
export function mapBookmark(bookmark: Bookmark, change: Change): Bookmark | undefined {
  const spans = tidySpans(bookmark.spans.flatMap((span) => mapRange(change, span) ?? []));
  return spans.length > 0 ? { ...bookmark, spans } : undefined;
}

/**
 * An immutable set of bookmarks, in order of their starts. They are kept in blocks, so that an edit or a look
 * at the screen visits every block but opens only those at that place.
 */
export class BookmarkIndex {
  readonly count: number;

  constructor(
    private readonly blockSize: number = 256,
    private readonly blocks: readonly Block[] = [],
  ) {
    this.count = blocks.reduce((count, block) => count + block.items.length, 0);
  }

  all(): Bookmark[] {
    return this.blocks.flatMap(contentOf);
  }

  /** The one at this place in the order, from 0. */
  at(position: number): Bookmark | undefined {
    for (const { items, shift } of this.blocks) {
      if (position < items.length) return items[position] && shifted(items[position]!, shift);
      position -= items.length;
    }
    return undefined;
  }

  /** How many start before the offset. */
  startingBefore(offset: bigint): number {
    const blocks = this.blocks.slice(
      0,
      countBefore(this.blocks, ({ start }) => start >= offset),
    );
    const last = blocks.pop();
    const inLast = last ? countBefore(last.items, (item) => startOf(item) + last.shift >= offset) : 0;
    return blocks.reduce((count, block) => count + block.items.length, inLast);
  }

  find(id: string): Bookmark | undefined {
    for (const { items, shift } of this.blocks) {
      const found = items.find((item) => item.id === id);
      if (found) return shifted(found, shift);
    }
    return undefined;
  }

  /** Those that start before the range ends and end after it starts. */
  overlapping(range: Range): Bookmark[] {
    const found: Bookmark[] = [];
    for (const { items, shift, start, reach } of this.blocks) {
      if (start >= range.end) break;
      if (reach <= range.start) continue;
      const [from, to] = [range.start - shift, range.end - shift];
      for (const item of items) {
        if (startOf(item) >= to) break;
        if (endOf(item) > from) found.push(shifted(item, shift));
      }
    }
    return found;
  }

  with(added: readonly Bookmark[]): BookmarkIndex {
    if (added.length === 0) return this;
    const sorted = added.toSorted(byStart);
    if (this.blocks.length === 0) return this.of(this.blocksOf(sorted));
    let taken = 0;
    return this.rebuilt((block, index) => {
      const next = this.blocks[index + 1];
      const from = taken;
      while (taken < sorted.length && (!next || startOf(sorted[taken]!) < next.start)) taken++;
      return taken === from ? block : contentOf(block).concat(sorted.slice(from, taken)).sort(byStart);
    });
  }

  without(ids: ReadonlySet<string>): BookmarkIndex {
    if (ids.size === 0) return this;
    const isRemoved = (item: Bookmark): boolean => ids.has(item.id);
    return this.rebuilt((block) =>
      block.items.some(isRemoved) ? contentOf(block).filter((item) => !isRemoved(item)) : block,
    );
  }

  /** Every bookmark where `change` takes it, and the list of those that did not simply stay or shift. */
  across(change: Change): { index: BookmarkIndex; touched: Touched[] } {
    const distance = change.inserted - change.removed;
    const changeEnd = change.offset + change.removed;
    const touched: Touched[] = [];
    const untouched = this.rebuilt((block) => {
      const { items, shift, start, reach } = block;
      if (reach <= change.offset) return block;
      if (start >= changeEnd)
        return { items, shift: shift + distance, start: start + distance, reach: reach + distance };
      return contentOf(block).flatMap((before) => {
        if (endOf(before) <= change.offset) return before;
        if (startOf(before) >= changeEnd) return shifted(before, distance);
        touched.push({ before, after: mapBookmark(before, change) });
        return [];
      });
    });
    // These go in afresh, since losing its first span can change a bookmark's place in the order.
    return { index: untouched.with(touched.flatMap(({ after }) => after ?? [])), touched };
  }

  /** `renew` gives for each block either a block, or the bookmarks that take its place. */
  private rebuilt(renew: (block: Block, index: number) => Block | Bookmark[]): BookmarkIndex {
    const blocks: Block[] = [];
    this.blocks.forEach((block, index) => {
      const renewed = renew(block, index);
      if (Array.isArray(renewed)) blocks.push(...this.blocksOf(renewed));
      else blocks.push(renewed);
    });
    return this.of(blocks);
  }

  private of(blocks: readonly Block[]): BookmarkIndex {
    return new BookmarkIndex(this.blockSize, blocks);
  }

  /** Blocks of even size, so that one which has just split has room again. */
  private blocksOf(sorted: readonly Bookmark[]): Block[] {
    const count = Math.ceil(sorted.length / this.blockSize);
    const edge = (index: number): number => Math.floor((sorted.length * index) / count);
    return Array.from({ length: count }, (_, index) => {
      const items = sorted.slice(edge(index), edge(index + 1));
      const reach = items.reduce((highest, item) => max(highest, endOf(item)), 0n);
      return { items, shift: 0n, start: startOf(items[0]!), reach };
    });
  }
}
