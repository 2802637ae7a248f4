// The numbered list that commands, scripts and the manager share.
import { HexinkError } from '../../engine/base/errors.js';
import { LatestResult } from '../../engine/base/memoize.js';
import { rangeAt, type Range } from '../../engine/base/range.js';
import { counted, formatOffset } from '../../engine/base/text/format.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import type { BookmarkIndex } from '../../engine/bookmarks/bookmark-index.js';
import { sizeOf, startOf, type Bookmark } from '../../engine/bookmarks/bookmark.js';
import { bookmarksOf } from '../../engine/bookmarks/state.js';
import type { Document } from '../../engine/document/document.js';
import type { View } from '../../engine/document/view.js';
import type { Answer } from '../core/frontend.js';

type BookmarkList = Pick<BookmarkIndex, 'count' | 'all' | 'at' | 'startingBefore'>;

/** The bookmarks that reach into the window from before it, and then those that start in it. */
function windowedList(index: BookmarkIndex, window: Range): BookmarkList {
  const reachingIn = index.overlapping(rangeAt(window.start, 0));
  const leftOut = index.startingBefore(window.start) - reachingIn.length;
  const count = index.startingBefore(window.end) - leftOut;
  return {
    count,
    all: () => index.overlapping(window),
    at: (position) => reachingIn[position] ?? (position < count ? index.at(position + leftOut) : undefined),
    startingBefore: (offset) => Math.min(count, index.startingBefore(offset) - leftOut),
  };
}

const latestWindowed = new LatestResult<BookmarkList>();

/** Under `--range`, only the bookmarks that reach into it. The list holds until they next change. */
export function listedBookmarks(document: Document): BookmarkList {
  const { index } = bookmarksOf(document);
  if (!document.window) return index;
  return latestWindowed.of(index, [index.version], () => windowedList(index, document.bounds));
}

/** The bookmark with this number in the list, from 1; with none, the innermost at the caret. */
export function chosenBookmark({ document, caret }: View, number: number | undefined): Bookmark {
  const list = listedBookmarks(document);
  const bookmark = number === undefined ? bookmarksOf(document).innermostAt(caret) : list.at(number - 1);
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
