import { BOOKMARKS_HEADING, bookmarksFrom, formatBookmark } from '../../engine/annotations/bookmark-text.js';
import { MAX_WIDTH } from '../../engine/annotations/model.js';
import { readAnnotations } from '../../engine/annotations/parse.js';
import { PlacedAnnotations } from '../../engine/annotations/placed.js';
import { NegativeAnswer } from '../../engine/base/errors.js';
import { TextBuffer } from '../../engine/base/io/text-buffer.js';
import { counted } from '../../engine/base/text/format.js';
import { bookmarksOf } from '../../engine/bookmarks/state.js';
import type { Producer } from '../../engine/storage/content.js';
import type { Context } from '../core/command.js';
import { quoteWord } from '../core/grammar/words.js';
import { exportFile } from '../storage/export-file.js';
import { outOfRangeWarnings } from './annotation-file.js';

export async function exportBookmarks(
  { editor, view, document, job }: Context,
  path: string,
  force: boolean,
): Promise<void> {
  const bookmarks = bookmarksOf(document).index.all();
  if (bookmarks.length === 0) throw new NegativeAnswer('there are no bookmarks');
  const retry = `bookmark-export ${quoteWord(path)} --force`;
  const produce: Producer = async (sink) => {
    const out = new TextBuffer(sink);
    out.write(BOOKMARKS_HEADING);
    for (const [index, bookmark] of bookmarks.entries()) {
      out.write(formatBookmark(bookmark, document.addresses, Math.min(view.columns, MAX_WIDTH)));
      await job.checkpoint(index, bookmarks.length);
    }
    out.flush();
  };
  await exportFile(editor, { path, force, retry }, produce, job);
  editor.notify(`Exported ${counted(bookmarks.length, 'bookmark')} to ${path}`);
}

export function importBookmarks({ editor, document }: Context, path: string): void {
  const annotations = new PlacedAnnotations(readAnnotations(path), document.addresses);
  const bookmarks = bookmarksOf(document);
  const before = bookmarks.index.count;
  bookmarks.add(bookmarksFrom(annotations, document.size));
  editor.notify(`Imported ${counted(bookmarks.index.count - before, 'new bookmark')} from ${path}`);
  for (const text of outOfRangeWarnings(document, annotations, path)) editor.notify(text, 'warning');
}
