import { Emitter } from '../base/emitter.js';
import { HexinkError } from '../base/errors.js';
import { randomToken } from '../base/random-token.js';
import { intersect, rangeAt } from '../base/range.js';
import { counted } from '../base/text/format.js';
import type { Document } from '../document/document.js';
import { spansNear } from '../document/selection.js';
import { BookmarkIndex, type Touched } from './bookmark-index.js';
import { checkedBookmark, mapBookmark, sameSpans, type Bookmark, type NewBookmark } from './bookmark.js';
import { DuplicateFinder } from './duplicate-finder.js';
import { moveOf, type Move } from './move.js';

export const BOOKMARK_LIMIT = 1_000_000;

/** What was done to the bookmarks themselves. Following an edit of the bytes is no such event. */
export type BookmarkEvent =
  | { readonly kind: 'added' | 'removed'; readonly bookmarks: readonly Bookmark[] }
  | { readonly kind: 'updated'; readonly bookmark: Bookmark; readonly moved: boolean };

/** A document's bookmarks. They move with its edits, and come back with undo. */
export class Bookmarks {
  readonly events = new Emitter<BookmarkEvent>();
  /** To be changed only through this class. */
  readonly index = new BookmarkIndex();
  private readonly duplicates = new DuplicateFinder(this.index);
  /** Those of the last `remove`, which go on following the edits. */
  private readonly lastRemoved = new BookmarkIndex();
  /** For each edit, the bookmarks that it cut when it was last done or undone. Reversing it repairs them. */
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

  /** The innermost of those that hold the byte and pass the test. */
  innermostAt(offset: bigint, passes: (bookmark: Bookmark) => unknown = () => true): Bookmark | undefined {
    const byte = rangeAt(offset, 1);
    return this.index.findLast(
      byte,
      (bookmark) => spansNear(bookmark.spans, byte).length > 0 && passes(bookmark),
    );
  }

  /** Adds all, or throws and adds none. For one that is there already, alike in every way, it gives that one. */
  add(given: readonly NewBookmark[]): Bookmark[] {
    if (this.index.count + given.length > BOOKMARK_LIMIT) {
      throw new HexinkError(`a file is limited to ${counted(BOOKMARK_LIMIT, 'bookmark')}`);
    }
    const wanted = given.map((bookmark) => checkedBookmark(this.newId(), bookmark, this.document.size));
    const results = wanted.map((bookmark) => this.duplicates.find(bookmark) ?? bookmark);
    const added = wanted.filter((bookmark, index) => bookmark === results[index]);
    if (added.length === 0) return results;
    this.index.put(added);
    this.duplicates.noteAdded(added);
    this.events.emit({ kind: 'added', bookmarks: added });
    return results;
  }

  /** A key that is present and undefined clears that detail. */
  update(id: string, changes: Partial<NewBookmark>): Bookmark {
    const old = this.index.find(id);
    if (!old) throw new HexinkError('there is no such bookmark');
    const spans = changes.spans ?? old.spans;
    const bookmark = checkedBookmark(id, { ...old, ...changes, spans }, this.document.size);
    this.index.put([bookmark]);
    this.events.emit({ kind: 'updated', bookmark, moved: !sameSpans(old.spans, bookmark.spans) });
    return bookmark;
  }

  /** Gives those that it found. `restore` brings them back. */
  remove(ids: Iterable<string>): Bookmark[] {
    const bookmarks = [...new Set(ids)].flatMap((id) => this.index.find(id) ?? []);
    if (bookmarks.length === 0) return bookmarks;
    for (const { id } of bookmarks) this.index.remove(id);
    this.lastRemoved.reset(bookmarks);
    this.events.emit({ kind: 'removed', bookmarks });
    return bookmarks;
  }

  restore(): Bookmark[] {
    const bookmarks = this.lastRemoved.all();
    this.lastRemoved.reset([]);
    this.index.put(bookmarks);
    if (bookmarks.length > 0) this.events.emit({ kind: 'added', bookmarks });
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
    this.index.reset(fitting);
    this.lastRemoved.reset([]);
  }

  /** Unique among programs too, since several may add to the stored bookmarks of one file. */
  private newId(): string {
    this.idPrefix ??= randomToken();
    return `${this.idPrefix}-${(this.idCount++).toString(36)}`;
  }

  private follow({ change, edit }: Move): void {
    if (this.canRestore) this.lastRemoved.follow(change);
    const earlier = this.losses.get(edit) ?? [];
    if (this.index.count === 0 && earlier.length === 0) return;
    const repaired = this.repaired(earlier);
    for (const { id } of repaired) this.index.remove(id);
    const touched = this.index.follow(change);
    this.index.put(repaired);
    const inverse = change.inverse();
    const isLoss = ({ before, after }: Touched): boolean =>
      !sameSpans(before.spans, (after && mapBookmark(after, inverse)?.spans) ?? []);
    this.losses.set(edit, touched.filter(isLoss));
  }

  /** As they were before the loss, but for those that have since been removed or given another place. */
  private repaired(losses: readonly Touched[]): Bookmark[] {
    return losses.flatMap(({ before, after }) => {
      if (!after) return before;
      const now = this.index.find(before.id);
      return now && sameSpans(now.spans, after.spans) ? { ...now, spans: before.spans } : [];
    });
  }
}
