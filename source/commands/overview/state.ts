import { max, MAX_SIZE, min, type Range } from '../../engine/base/range.js';
import { documentState } from '../../engine/document/owned-state.js';
import type { Overview } from '../../engine/overview/overview.js';
import { editorState } from '../core/editor-state.js';

/** `rows` is how many the strip had when it was last drawn. */
export const overviewOf = editorState<{ isShown: boolean; rows?: number }>(() => ({ isShown: false }));

const EVERYTHING: Range = { start: 0n, end: MAX_SIZE };
export const NOTHING: Range = { start: MAX_SIZE, end: 0n };

/** A document's latest overview, and what has changed since it was made. */
export const latestOverviewOf = documentState((document) => {
  const latest: { overview?: Overview; rows?: number; changed: Range } = { changed: NOTHING };
  document.events.subscribe((event) => {
    if (event.kind === 'reloaded') latest.changed = EVERYTHING;
    if (!('change' in event)) return;
    const { offset, removed, inserted } = event.change;
    const end = removed === inserted ? offset + inserted : MAX_SIZE;
    latest.changed = { start: min(latest.changed.start, offset), end: max(latest.changed.end, end) };
  });
  return latest;
});
