import { bookmarksOf, bookmarkMarks } from '../../engine/bookmarks/state.js';
import type { Feature } from '../core/feature.js';
import { styleOfMark } from '../core/themes/theme.js';

/** More than any info bar has room for. */
const INFO_LIMIT = 500;

export const bookmarksFeature: Feature = {
  dialogs: {
    'bookmark-dialog': async (ui) => (await import('./bookmark-dialog.js')).bookmarkDialog(ui),
  },
  highlights: ({ document, visible }, { theme }) =>
    bookmarkMarks(document, visible).map((mark) => ({
      range: mark.range,
      layer: 'bookmark',
      style: styleOfMark(mark, 'bookmark', theme),
    })),
  info({ document, caret }) {
    const here = bookmarksOf(document).holding(caret);
    const description = here.findLast((bookmark) => bookmark.description)?.description;
    if (here.length === 0) return undefined;
    return description ? `bookmark: ${description.slice(0, INFO_LIMIT)}` : 'bookmark';
  },
  hints({ document, caret }) {
    const bookmarks = bookmarksOf(document);
    return bookmarks.holding(caret).length > 0 ? [['bookmark-dialog', 'Bookmarks']] : [];
  },
};
