import { attached } from '../../engine/attached.js';
import { mapRange, type Change } from '../../engine/document/change.js';
import type { Document } from '../../engine/document/document.js';
import type { Job } from '../../engine/job.js';
import type { Range } from '../../engine/range.js';
import { HitList } from '../../engine/search/hit-list.js';
import { hitAt, type Hits, type Query } from '../../engine/search/query.js';
import { findAll } from '../../engine/search/search.js';
import { Skipped } from '../../engine/search/window-reader.js';
import type { Context } from '../command.js';
import { answerHit } from './find.js';
import type { SearchArguments } from './parameters.js';
import { beginSearch, notFound, queriesOf, warnOfSkipped } from './request.js';
import { lastHitOf, type Search } from './search-state.js';

export const DEFAULT_LISTED = 10_000;

/** The hits of a search in the document as it is now, up to the limit, each with the query that found it. */
export async function* hitsOf(
  context: Pick<Context, 'editor' | 'document' | 'job'>,
  search: Search,
  spacing?: number,
): AsyncGenerator<[Hits, Query]> {
  const { content, bounds } = context.document;
  const skipped = new Skipped();
  let limit = search.limit ?? Infinity;
  for (const query of queriesOf(search, bounds)) {
    for await (const hits of findAll(content, query, context.job, { limit, spacing, skipped })) {
      limit -= hits.starts.length;
      yield [hits, query];
    }
    if (limit === 0) break;
  }
  warnOfSkipped(context, skipped);
}

/** The table of hits. It is filled from a snapshot, and its rows follow the edits made since. */
export class Listing {
  readonly hits = new HitList();
  state: 'running' | 'complete' | 'limited' | 'stopped' = 'running';
  job: Job | undefined;
  readonly changes: Change[] = [];

  constructor(readonly search: Search) {}

  /** Undefined if its bytes have been removed. */
  at(index: number): Range | undefined {
    return this.changes.reduce<Range | undefined>(
      (hit, change) => hit && mapRange(change, hit),
      this.hits.at(index),
    );
  }
}

export const listingOf = attached((document: Document) => {
  const slot: { listing?: Listing } = {};
  document.events.subscribe((event) => {
    if ('change' in event) slot.listing?.changes.push(event.change);
    if (event.kind !== 'reloaded' && event.kind !== 'closed') return;
    slot.listing?.job?.cancel();
    slot.listing = undefined;
  });
  return slot;
});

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
