import { Emitter } from '../base/emitter.js';
import { HexinkError } from '../base/errors.js';
import { randomToken } from '../base/random-token.js';
import { intersect, max, min, rangeAt } from '../base/range.js';
import { counted } from '../base/text/format.js';
import type { Document } from '../document/document.js';
import { BookmarkIndex, mapBookmark, type Touched } from './bookmark-index.js';
import {
  checkedBookmark,
  sameDetails,
  sameSpans,
  spansIn,
  startOf,
  type Bookmark,
  type NewBookmark,
} from './bookmark.js';
import { moveOf, type Move } from './move.js';

export const BOOKMARK_LIMIT = 1_000_000;

/** What was done to the bookmarks themselves. Following an edit of the bytes is no such event. */
export type BookmarkEvent =
  | { readonly kind: 'added' | 'removed'; readonly bookmarks: readonly Bookmark[] }
  | { readonly kind: 'updated'; readonly bookmark: Bookmark; readonly moved: boolean };

const idsOf = (bookmarks: readonly Bookmark[]): Set<string> => new Set(bookmarks.map(({ id }) => id));

/** A document's bookmarks. They move with its edits, and come back with undo. */
export class Bookmarks {
  readonly events = new Emitter<BookmarkEvent>();
  /** As they stand now. Every change makes a new index. */
  index = new BookmarkIndex();
  /** Those of the last `remove`, which go on following the edits. */
  private lastRemoved = new BookmarkIndex();
  /** For each edit, what its latest doing or undoing cut off, so that going back over it can mend that. */
  private readonly losses = new WeakMap<object, readonly Touched[]>();
  private idPrefix: string | undefined;
  private idCount = 0;

  constructor(private readonly document: Document) {
    document.events.subscribe((event) => {
      const move = moveOf(event);
      if (move) this.follow(move);
    });
  }

  get canRestore(): boolean {
    return this.lastRemoved.count > 0;
  }

  /** Those that hold the byte, the innermost last. */
  holding(offset: bigint): Bookmark[] {
    const byte = rangeAt(offset, 1);
    return this.index.overlapping(byte).filter((bookmark) => spansIn(bookmark, byte).length > 0);
  }

  /** Adds all, or throws and adds none. For one that is there already, alike in every way, it gives that one. */
  add(given: readonly NewBookmark[]): Bookmark[] {
    if (this.index.count + given.length > BOOKMARK_LIMIT) {
      throw new HexinkError(`a file is limited to ${counted(BOOKMARK_LIMIT, 'bookmark')}`);
    }
    const wanted = given.map((bookmark) => checkedBookmark(this.newId(), bookmark, this.document.size));
    const twinOf = this.twinFinder(wanted);
    const results = wanted.map((bookmark) => twinOf(bookmark) ?? bookmark);
    this.insert(wanted.filter((bookmark, index) => bookmark === results[index]));
    return results;
  }

  /** A key that is present and undefined clears that detail. */
  update(id: string, changes: Partial<NewBookmark>): Bookmark {
    const old = this.index.find(id);
    if (!old) throw new HexinkError('there is no such bookmark');
    const spans = changes.spans ?? old.spans;
    const bookmark = checkedBookmark(id, { ...old, ...changes, spans }, this.document.size);
    this.index = this.index.without(new Set([id])).with([bookmark]);
    this.events.emit({ kind: 'updated', bookmark, moved: !sameSpans(old.spans, bookmark.spans) });
    return bookmark;
  }

  /** Gives those that it found. `restore` brings them back. */
  remove(ids: Iterable<string>): Bookmark[] {
    const wanted = new Set(ids);
    const bookmarks = this.index.all().filter(({ id }) => wanted.has(id));
    if (bookmarks.length === 0) return bookmarks;
    this.index = this.index.without(wanted);
    this.lastRemoved = new BookmarkIndex().with(bookmarks);
    this.events.emit({ kind: 'removed', bookmarks });
    return bookmarks;
  }

  restore(): Bookmark[] {
    const bookmarks = this.lastRemoved.all();
    this.lastRemoved = new BookmarkIndex();
    this.insert(bookmarks);
    return bookmarks;
  }

  /** Starts again from these, with no event. What lies past the end of the document is left out. */
  reset(bookmarks: readonly Bookmark[]): void {
    const whole = rangeAt(0n, this.document.size);
    const fitting = bookmarks.flatMap((bookmark) => {
      if (bookmark.spans.at(-1)!.end <= whole.end) return bookmark;
      const spans = bookmark.spans.flatMap((span) => intersect(span, whole) ?? []);
      return spans.length > 0 ? { ...bookmark, spans } : [];
    });
    this.index = new BookmarkIndex().with(fitting);
    this.lastRemoved = new BookmarkIndex();
  }

  private insert(bookmarks: readonly Bookmark[]): void {
    if (bookmarks.length === 0) return;
    this.index = this.index.without(idsOf(bookmarks)).with(bookmarks);
    this.events.emit({ kind: 'added', bookmarks });
  }

  /** Unique among programs too, since several may add to the stored bookmarks of one file. */
  private newId(): string {
    this.idPrefix ??= randomToken();
    return `${this.idPrefix}-${(this.idCount++).toString(36)}`;
  }

  private twinFinder(wanted: readonly Bookmark[]): (bookmark: Bookmark) => Bookmark | undefined {
    const starts = wanted.map(startOf);
    const near = { start: starts.reduce(min, this.document.size), end: starts.reduce(max, 0n) + 1n };
    const byStart = new Map<bigint, Bookmark[]>(starts.map((start) => [start, []]));
    for (const bookmark of this.index.overlapping(near)) byStart.get(startOf(bookmark))?.push(bookmark);
    return (bookmark) =>
      byStart
        .get(startOf(bookmark))!
        .find((other) => sameSpans(other.spans, bookmark.spans) && sameDetails(other, bookmark));
  }

  private follow({ change, edit }: Move): void {
    if (this.canRestore) this.lastRemoved = this.lastRemoved.across(change).index;
    const earlier = this.losses.get(edit) ?? [];
    if (this.index.count === 0 && earlier.length === 0) return;
    const mended = this.mend(earlier);
    const { index, touched } = this.index.without(idsOf(mended)).across(change);
    this.index = index.with(mended);
    const inverse = change.inverse();
    const isLoss = ({ before, after }: Touched): boolean =>
      !sameSpans(before.spans, (after && mapBookmark(after, inverse)?.spans) ?? []);
    this.losses.set(edit, touched.filter(isLoss));
  }

  /** As they were before the loss, but for those that have since been removed or given another place. */
  private mend(losses: readonly Touched[]): Bookmark[] {
    const anyLeft = losses.some(({ after }) => after);
    const current = new Map(anyLeft ? this.index.all().map((bookmark) => [bookmark.id, bookmark]) : []);
    return losses.flatMap(({ before, after }) => {
      if (!after) return before;
      const now = current.get(before.id);
      return now && sameSpans(now.spans, after.spans) ? { ...now, spans: before.spans } : [];
    });
  }
}
