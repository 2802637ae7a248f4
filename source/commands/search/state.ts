import type { Unsubscribe } from '../../engine/base/emitter.js';
import type { Range } from '../../engine/base/range.js';
import { mapRange } from '../../engine/document/change.js';
import type { Document } from '../../engine/document/document.js';
import { documentState, viewState } from '../../engine/document/owned-state.js';
import { mapSelection, type Selection } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import type { Pattern } from '../../engine/search/pattern.js';
import { editorState } from '../core/editor-state.js';
import type { Editor } from '../core/editor.js';
import type { Listing } from './listing.js';

/** A search as it was asked for. */
export interface Search {
  /** The pattern as typed. */
  readonly text: string;
  readonly pattern: Pattern;
  readonly step: bigint;
  readonly invert: boolean;
  readonly backward: boolean;
  readonly limit: number | undefined;
  /** The part to search, if not all of it. Each span of it is searched on its own. */
  readonly area: Selection | undefined;
  /** The area is the selection, which a hit then leaves as it is. */
  readonly inSelection: boolean;
}

interface LastSearch {
  /** What `find-next` repeats. */
  search?: Search;
  /** The one that the search's area lies in. */
  document?: Document;
  /** Stops the area from following that document's edits. */
  stopFollowing?: Unsubscribe;
}

const lastSearchOf = editorState<LastSearch>(() => ({}));

/** The hits of a document's last `find-all`. */
export const listingOf = documentState((document) => {
  const slot: { listing?: Listing } = {};
  document.events.subscribe((event) => {
    const changes = slot.listing?.changes;
    if (event.kind === 'undo' && changes?.at(-1) === event.undoes) changes.pop();
    else if ('change' in event) changes?.push(event.change);
    else if (event.kind === 'reloaded' || event.kind === 'closed') {
      slot.listing?.job?.cancel();
      slot.listing = undefined;
    }
  });
  return slot;
});

/** Where a view's last hit is. One that was replaced or removed leaves an empty range where it ended. */
export const lastHitOf = viewState((view) => {
  const last: { hit?: Range } = {};
  view.onDocumentEvent((event) => {
    if (event.kind === 'reloaded') last.hit = undefined;
    if (!last.hit || !('change' in event)) return;
    const start = event.change.map(last.hit.start, 'before');
    last.hit = mapRange(event.change, last.hit) ?? { start, end: start };
  });
  return last;
});

export function isOnHit(view: View): boolean {
  const hit = lastHitOf.existing(view)?.hit;
  return hit?.start === view.caret && hit.end > hit.start;
}

/** Makes it the last search. Its area follows the document's edits. */
export function rememberSearch(editor: Editor, document: Document, search: Search): void {
  const last = lastSearchOf(editor);
  [last.search, last.document] = [search, document];
  last.stopFollowing?.();
  last.stopFollowing = document.events.subscribe((event) => {
    if (!last.search?.area || !('change' in event)) return;
    const area = mapSelection(last.search.area, event.change);
    last.search = area && { ...last.search, area };
  });
}

/** The last search. In another document than its own, it covers everything. */
export function lastSearch(editor: Editor, document: Document): Search | undefined {
  const { search, document: home } = lastSearchOf(editor);
  return search?.area && home !== document ? { ...search, area: undefined, inSelection: false } : search;
}
