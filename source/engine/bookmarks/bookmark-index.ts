import { RangeTree, type Entry } from '../base/range-tree.js';
import { MAX_SIZE, type Range } from '../base/range.js';
import type { Change } from '../document/change.js';
import { endOf, mapBookmark, movedSpans, startOf, type Bookmark } from './bookmark.js';

/** A bookmark that an edit cut into. `after` is absent if none of its bytes is left. */
export interface Touched {
  readonly before: Bookmark;
  readonly after: Bookmark | undefined;
}

/** Bookmarks by id, and in order of their starts. An edit costs time only for those that it cuts into. */
export class BookmarkIndex {
  /** Goes up with every change. */
  version = 0;
  private tree = new RangeTree<Bookmark>();
  private readonly entries = new Map<string, Entry<Bookmark>>();
  private multiSpanCount = 0;

  get count(): number {
    return this.tree.count;
  }

  get hasMultiSpan(): boolean {
    return this.multiSpanCount > 0;
  }

  all(): Bookmark[] {
    return this.overlapping({ start: 0n, end: MAX_SIZE });
  }

  /** The one at this place in the order, from 0. */
  at(position: number): Bookmark | undefined {
    const entry = this.tree.at(position);
    return entry && this.current(entry);
  }

  /** How many start before the offset. */
  startingBefore(offset: bigint): number {
    return this.tree.startingBefore(offset);
  }

  find(id: string): Bookmark | undefined {
    const entry = this.entries.get(id);
    return entry && this.current(entry);
  }

  /** Those that start before the range ends and end after it starts. */
  overlapping(range: Range): Bookmark[] {
    return this.tree.overlapping(range).map((entry) => this.current(entry));
  }

  /** The last of `overlapping` that passes the test. It looks at none before that one. */
  findLast(range: Range, passes: (bookmark: Bookmark) => unknown = () => true): Bookmark | undefined {
    return this.tree.findLast(range, (entry) => passes(this.current(entry)))?.item;
  }

  /** Each takes the place of any that has its id. */
  put(bookmarks: readonly Bookmark[]): void {
    for (const { id } of bookmarks) this.remove(id);
    for (const entry of this.tree.add(bookmarks, (one) => ({ start: startOf(one), end: endOf(one) }))) {
      this.entries.set(entry.item.id, entry);
      if (entry.item.spans.length > 1) this.multiSpanCount++;
    }
    this.version++;
  }

  remove(id: string): void {
    const entry = this.entries.get(id);
    if (!entry) return;
    this.tree.remove(entry);
    this.entries.delete(id);
    if (entry.item.spans.length > 1) this.multiSpanCount--;
    this.version++;
  }

  reset(bookmarks: readonly Bookmark[]): void {
    [this.tree, this.multiSpanCount] = [new RangeTree(), 0];
    this.entries.clear();
    this.put(bookmarks);
  }

  /** Moves every bookmark to where `change` takes it, and gives those that did not simply stay or shift. */
  follow(change: Change): Touched[] {
    const changed = { start: change.offset, end: change.offset + change.removed };
    const touched = this.overlapping(changed).map((before) => ({
      before,
      after: mapBookmark(before, change),
    }));
    // These go in afresh, since losing its first span can change a bookmark's place in the order.
    for (const { before } of touched) this.remove(before.id);
    this.tree.shiftFrom(changed.end, change.inserted - change.removed);
    this.put(touched.flatMap(({ after }) => after ?? []));
    return touched;
  }

  /** Edits shift only the tree. A bookmark's spans catch up when it is next read. */
  private current(entry: Entry<Bookmark>): Bookmark {
    const [{ item }, start] = [entry, this.tree.startOf(entry)];
    if (start !== startOf(item)) entry.item = { ...item, spans: movedSpans(item.spans, start) };
    return entry.item;
  }
}
