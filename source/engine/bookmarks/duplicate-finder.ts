import type { BookmarkIndex } from './bookmark-index.js';
import { sameDetails, sameSpans, startOf, type Bookmark } from './bookmark.js';

/** Up to this many bookmarks with one start are compared one by one. */
const FEW = 8;

const keyOf = ({ spans, description, foreground, background }: Bookmark): string =>
  JSON.stringify([spans.map(({ start, end }) => `${start}-${end}`), description, foreground, background]);

/** Finds the bookmark that equals another in all but its id, quickly even where thousands share a start. */
export class DuplicateFinder {
  /** For each start with more than a few: its bookmarks by key, and then by value. */
  private readonly tables = new Map<bigint, Map<string, Map<unknown, Bookmark>>>();
  /** The version of the index that the tables describe. */
  private version = 0;

  constructor(private readonly index: BookmarkIndex) {}

  find(wanted: Bookmark): Bookmark | undefined {
    const { index, tables } = this;
    if (this.version !== index.version && tables.size > 0) tables.clear();
    this.version = index.version;
    const start = startOf(wanted);
    if (!tables.has(start)) {
      const first = index.startingBefore(start);
      const length = index.startingBefore(start + 1n) - first;
      const others = Array.from({ length }, (_, place) => index.at(first + place)!);
      if (length <= FEW)
        return others.find((other) => sameSpans(other.spans, wanted.spans) && sameDetails(other, wanted));
      tables.set(start, new Map());
      this.noteAdded(others);
    }
    return tables.get(start)!.get(keyOf(wanted))?.get(wanted.value);
  }

  /** Keeps the tables, if adding these is the index's only change since `find`. */
  noteAdded(bookmarks: readonly Bookmark[]): void {
    this.version = this.index.version;
    for (const bookmark of bookmarks) {
      const table = this.tables.get(startOf(bookmark));
      if (!table) continue;
      const key = keyOf(bookmark);
      table.set(key, (table.get(key) ?? new Map<unknown, Bookmark>()).set(bookmark.value, bookmark));
    }
  }
}
