import { withoutRepeats } from '../../engine/base/mark.js';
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
    withoutRepeats(bookmarkMarks(document, visible), visible).map((mark) => ({
      range: mark.range,
      layer: 'bookmark',
      style: styleOfMark(mark, 'bookmark', theme),
    })),
  info({ document, caret }) {
    const bookmarks = bookmarksOf(document);
    if (!bookmarks.innermostAt(caret)) return undefined;
    const description = bookmarks.innermostAt(caret, (bookmark) => bookmark.description)?.description;
    return description ? `bookmark: ${description.slice(0, INFO_LIMIT)}` : 'bookmark';
  },
  hints({ document, caret }) {
    const bookmarks = bookmarksOf(document);
    return bookmarks.innermostAt(caret) ? [['bookmark-dialog', 'Bookmarks']] : [];
  },
};
