import { HexinkError } from '../../engine/base/errors.js';
import type { Range } from '../../engine/base/range.js';
import { counted } from '../../engine/base/text/format.js';
import { bookmarksOf } from '../../engine/bookmarks/state.js';
import { hitAt } from '../../engine/search/query.js';
import type { Context } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { hitsOf } from './find-all.js';
import type { SearchArguments } from './parameters.js';
import { beginSearch, notFound } from './request.js';
import type { Search } from './state.js';

const MAX_BOOKMARKED = 100_000;

function checkCount(count: number): void {
  if (count > MAX_BOOKMARKED) {
    throw new HexinkError(`at most ${counted(MAX_BOOKMARKED, 'hit')} can be bookmarked at once; set a limit`);
  }
}

/** Each is described by the pattern that found it. */
export function bookmarkRanges(editor: Editor, { text }: Search, hits: readonly Range[]): void {
  checkCount(hits.length);
  const description = text.slice(0, 100);
  bookmarksOf(editor.view.document).add(hits.map((hit) => ({ spans: [hit], description })));
  editor.notify(`Bookmarked ${counted(hits.length, 'hit')}`);
}

export async function bookmarkHits(context: Context, args: SearchArguments): Promise<void> {
  const search = await beginSearch(context, args);
  const found: Range[] = [];
  for await (const [hits] of hitsOf(context, search)) {
    checkCount(found.length + hits.starts.length);
    for (let index = 0; index < hits.starts.length; index++) found.push(hitAt(hits, index));
  }
  if (found.length === 0) throw notFound(search);
  bookmarkRanges(context.editor, search, found);
}
