// The numbered list that commands, scripts and the manager share.
import { HexinkError } from '../../engine/base/errors.js';
import { counted, formatOffset } from '../../engine/base/text/format.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import { BookmarkIndex } from '../../engine/bookmarks/bookmark-index.js';
import { sizeOf, startOf, type Bookmark } from '../../engine/bookmarks/bookmark.js';
import { bookmarksOf } from '../../engine/bookmarks/state.js';
import type { Document } from '../../engine/document/document.js';
import type { View } from '../../engine/document/view.js';
import type { Answer } from '../core/frontend.js';

const windowed = new WeakMap<BookmarkIndex, BookmarkIndex>();

/** Under `--range`, only the bookmarks that reach into it. */
export function listedBookmarks(document: Document): BookmarkIndex {
  const { index } = bookmarksOf(document);
  if (!document.window) return index;
  if (!windowed.has(index)) windowed.set(index, new BookmarkIndex().with(index.overlapping(document.bounds)));
  return windowed.get(index)!;
}

/** The bookmark with this number in the list, from 1; with none, the innermost at the caret. */
export function chosenBookmark({ document, caret }: View, number: number | undefined): Bookmark {
  const list = listedBookmarks(document);
  const bookmark = number === undefined ? bookmarksOf(document).holding(caret).at(-1) : list.at(number - 1);
  if (bookmark) return bookmark;
  if (number === undefined) throw new HexinkError('there is no bookmark at the caret');
  throw new HexinkError(`there is no bookmark ${number}; the list has ${counted(list.count, 'bookmark')}`);
}

export function bookmarkAnswer({ addresses }: Document, bookmark: Bookmark, number: number): Answer {
  const { description = '', foreground, background, value } = bookmark;
  const [offset, size] = [addresses.toAddress(startOf(bookmark)), sizeOf(bookmark)];
  const spans = bookmark.spans.map(({ start, end }) => ({
    offset: addresses.toAddress(start),
    size: end - start,
  }));
  return {
    text: `${formatOffset(offset)} ${size}${description && ` ${escapeControls(description)}`}`,
    data: { number, offset, size, description, spans, foreground, background, value },
  };
}
