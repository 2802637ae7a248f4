import { attached } from '../../engine/base/attached.js';
import type { Range } from '../../engine/base/range.js';
import { mapRange } from '../../engine/document/change.js';
import type { Document } from '../../engine/document/document.js';
import { mapSelection, type Selection } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import type { Pattern } from '../../engine/search/pattern.js';
import type { Editor } from '../core/editor.js';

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

interface Memory {
  /** What `find-next` repeats. */
  search?: Search;
  /** The one that the search's area lies in. */
  document?: Document;
}

const memoryOf = attached<Editor, Memory>(() => ({}));

/** Keeps the area in step with a document's edits. Asking again for the same pair adds nothing. */
const watchArea = attached((document: Document) =>
  attached((memory: Memory) =>
    document.events.subscribe((event) => {
      const { search } = memory;
      if (!search?.area || memory.document !== document || !('change' in event)) return;
      const area = mapSelection(search.area, event.change);
      memory.search = area && { ...search, area };
    }),
  ),
);

/** Where a view's last hit is. One that was replaced or removed leaves an empty range where it ended. */
export const lastHitOf = attached((view: View) => {
  const last: { hit?: Range } = {};
  view.document.events.subscribe((event) => {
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

export function remember(editor: Editor, document: Document, search: Search): void {
  watchArea(document)(Object.assign(memoryOf(editor), { search, document }));
}

/** The last search. In another document than its own, it covers everything. */
export function lastSearch(editor: Editor, document: Document): Search | undefined {
  const { search, document: home } = memoryOf(editor);
  return search?.area && home !== document ? { ...search, area: undefined, inSelection: false } : search;
}
