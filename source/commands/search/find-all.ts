import { hitAt, type Hits, type Query } from '../../engine/search/query.js';
import { findAll } from '../../engine/search/search.js';
import { Skipped } from '../../engine/search/window-reader.js';
import type { Context } from '../core/command.js';
import { answerHit } from './find.js';
import { Listing } from './listing.js';
import type { SearchArguments } from './parameters.js';
import { beginSearch, notFound, queriesOf, warnOfSkipped } from './request.js';
import { lastHitOf, type Search, listingOf } from './state.js';

const DEFAULT_LISTED = 10_000;

/** The hits of a search in the document as it is now, up to the limit, each with the query that found it. */
export async function* hitsOf(
  context: Pick<Context, 'editor' | 'document' | 'job'>,
  search: Search,
  spacing?: number,
): AsyncGenerator<[Hits, Query]> {
  const { content } = context.document;
  const skipped = new Skipped();
  let limit = search.limit ?? Infinity;
  for (const query of queriesOf(search, context.document)) {
    for await (const hits of findAll(content, query, context.job, { limit, spacing, skipped })) {
      limit -= hits.starts.length;
      yield [hits, query];
    }
    if (limit === 0) break;
  }
  warnOfSkipped(context, skipped);
}

function startListing({ editor, document }: Context, search: Search): void {
  const limit = search.limit ?? DEFAULT_LISTED;
  const listing = new Listing({ ...search, limit });
  listingOf(document).listing?.job?.cancel();
  listingOf(document).listing = listing;
  listing.job = editor.background('find-all', async (job) => {
    try {
      for await (const [hits] of hitsOf({ editor, document, job }, listing.search)) {
        listing.hits.add(hits);
        editor.changed.emit();
      }
      listing.state = listing.hits.count === limit ? 'limited' : 'complete';
    } finally {
      if (listing.state === 'running') listing.state = 'stopped';
    }
  });
}

export async function listHits(context: Context, args: SearchArguments): Promise<void> {
  const { editor } = context;
  const search = await beginSearch(context, args);
  lastHitOf(context.view).hit = undefined;
  if (editor.frontend.screen) {
    startListing(context, search);
    return editor.frontend.screen.openDialog('search-hits');
  }
  let isFound = false;
  for await (const [hits] of hitsOf(context, search)) {
    isFound = true;
    for (let index = 0; index < hits.starts.length; index++) answerHit(editor, hitAt(hits, index));
  }
  if (!isFound) throw notFound(search);
}
