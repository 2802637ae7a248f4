import { describeError } from '../base/errors.js';
import type { Change } from '../document/change.js';
import type { Document, DocumentEvent } from '../document/document.js';
import { isEncoded } from '../storage/encoded-store.js';
import { BookmarkFile } from './bookmark-file.js';
import { BookmarkIndex } from './bookmark-index.js';
import { sameDetails, sameSpans, type Bookmark } from './bookmark.js';
import { type BookmarkEvent, type Bookmarks } from './bookmarks.js';
import { moveOf } from './move.js';
import { bookmarksOf } from './state.js';
import type { StoredLine } from './stored-line.js';
import { UnsavedMoves } from './unsaved-moves.js';

function movedBy(bookmarks: readonly Bookmark[], changes: readonly Change[]): Bookmark[] {
  const index = new BookmarkIndex();
  index.put(bookmarks);
  for (const change of changes) index.follow(change);
  return index.all();
}

/**
 * Remembers a document's bookmarks between runs. What is stored always fits the file on disk, so it is right
 * however the run ends: a new bookmark is first mapped back over the unsaved edits, and only a save moves the
 * stored ones. A bookmark on bytes that are not saved yet is stored when they are.
 */
export class BookmarkKeeper {
  private readonly bookmarks: Bookmarks;
  /** Absent while the document has no file. */
  private file: BookmarkFile | undefined;
  private unsaved = new UnsavedMoves();

  constructor(
    private readonly document: Document,
    private readonly warn: (message: string) => void,
  ) {
    this.bookmarks = bookmarksOf(document);
  }

  start(): void {
    this.load();
    this.document.events.subscribe((event) => this.follow(event));
    this.bookmarks.events.subscribe((event) => this.store(event));
  }

  private follow(event: DocumentEvent): void {
    const move = moveOf(event);
    if (move) this.unsaved.add(move);
    if (event.kind === 'reloaded') this.load();
    else if (event.kind === 'saved') this.storeAll();
    else return;
    this.unsaved = new UnsavedMoves();
  }

  /** True if the document has gone to another file. */
  private followIdentity(): boolean {
    const { store } = this.document;
    // An Intel HEX file can be opened as its text or as the bytes that it describes, and their offsets differ.
    const identity =
      store.identity && isEncoded(store) && store.isDecoded ? `${store.identity}#decoded` : store.identity;
    if (identity === this.file?.identity) return false;
    this.file = identity === undefined ? undefined : new BookmarkFile(identity, this.warn);
    return true;
  }

  private load(): void {
    this.followIdentity();
    this.guarded('read', (file) => file.refresh());
    this.bookmarks.reset(
      this.file ? [...this.file.bookmarks.values()] : this.asSaved(this.bookmarks.index.all()),
    );
  }

  private store(event: BookmarkEvent): void {
    this.guarded('store', (file) => {
      const line = this.lineFor(event);
      if (line.put?.length === 0) return;
      file.append(line);
      if (line.put?.[0]?.spans && file.isOutdated) {
        this.warn(
          `another hexink has saved ${this.document.name} and moved its bytes; reload, and check this bookmark`,
        );
      }
    });
  }

  private lineFor(event: BookmarkEvent): StoredLine {
    if (event.kind === 'updated') {
      const [moved] = event.moved ? this.asSaved([event.bookmark]) : [];
      return { put: [{ ...event.bookmark, spans: moved?.spans }] };
    }
    const { kind, bookmarks } = event;
    return kind === 'added' ? { put: this.asSaved(bookmarks) } : { remove: bookmarks.map(({ id }) => id) };
  }

  private storeAll(): void {
    const isNewFile = this.followIdentity();
    this.guarded('store', (file) => {
      const { isOutdated } = file;
      if (!isNewFile && !isOutdated && this.unsaved.changes.length === 0) return;
      // The bookmarks of a file that this save has replaced are about bytes that are gone.
      if (!isNewFile) this.adoptChangesOfOthers(file, isOutdated);
      file.replace(this.bookmarks.index.all());
    });
  }

  /** If the other program has moved bytes too, this save undoes that, so only its new bookmarks count. */
  private adoptChangesOfOthers(file: BookmarkFile, onlyNew: boolean): void {
    const known = file.bookmarks;
    file.refresh();
    if (file.bookmarks === known) return;
    const isKept = ({ id }: Bookmark): boolean => {
      const [before, now] = [known.get(id), file.bookmarks.get(id)];
      if (!before) return !now;
      return onlyNew || (now !== undefined && sameSpans(before.spans, now.spans) && sameDetails(before, now));
    };
    const theirs = [...file.bookmarks.values()].filter((bookmark) => !isKept(bookmark));
    const { changes } = this.unsaved;
    this.bookmarks.reset([...this.bookmarks.index.all().filter(isKept), ...movedBy(theirs, changes)]);
  }

  private asSaved(bookmarks: readonly Bookmark[]): Bookmark[] {
    return bookmarks.flatMap((bookmark) => this.unsaved.asSaved(bookmark) ?? []);
  }

  /** Trouble with the stored bookmarks never stops an edit or a save. */
  private guarded(verb: 'read' | 'store', work: (file: BookmarkFile) => void): void {
    if (!this.file) return;
    try {
      work(this.file);
    } catch (error) {
      this.warn(`cannot ${verb} the bookmarks in ${this.file.path}: ${describeError(error)}`);
    }
  }
}
