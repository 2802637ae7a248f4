import type { Mark } from '../base/mark.js';
import { type Range } from '../base/range.js';
import type { Document } from '../document/document.js';
import { documentState } from '../document/owned-state.js';
import { spansNear } from '../document/selection.js';
import { endOf, startOf, type Bookmark } from './bookmark.js';
import { Bookmarks } from './bookmarks.js';

export const bookmarksOf = documentState((document) => new Bookmarks(document));

/**
 * A mark for each bookmarked span that has a byte in the range, by the starts of their bookmarks. Those under
 * a bookmark that covers the whole range may be left out.
 */
export function bookmarkMarks(document: Document, range: Range): Mark[] {
  const index = bookmarksOf.existing(document)?.index;
  const bookmarks: Bookmark[] = [];
  index?.findLast(range, (bookmark) => {
    bookmarks.push(bookmark);
    // A bookmark further down can start in the range only with a later span.
    return !index.hasMultiSpan && startOf(bookmark) < range.start && endOf(bookmark) >= range.end;
  });
  return bookmarks.reverse().flatMap((bookmark) => {
    const { description: label, foreground, background } = bookmark;
    return spansNear(bookmark.spans, range).map((span) => ({ range: span, label, foreground, background }));
  });
}
