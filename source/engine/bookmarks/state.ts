import type { Mark } from '../base/mark.js';
import { type Range } from '../base/range.js';
import type { Document } from '../document/document.js';
import { documentState } from '../document/owned-state.js';
import { spansIn } from './bookmark.js';
import { Bookmarks } from './bookmarks.js';

export const bookmarksOf = documentState((document) => new Bookmarks(document));

/** A mark for each bookmarked span that has a byte in the range, by the starts of their bookmarks. */
export function bookmarkMarks(document: Document, range: Range): Mark[] {
  const bookmarks = bookmarksOf.existing(document)?.index.overlapping(range) ?? [];
  return bookmarks.flatMap((bookmark) => {
    const { description: label, foreground, background } = bookmark;
    return spansIn(bookmark, range).map((span) => ({ range: span, label, foreground, background }));
  });
}
