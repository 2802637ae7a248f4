import { MAX_SIZE, rangeAt, type Range } from '../../../engine/base/range.js';
import { Splice, type Change } from '../../../engine/document/change.js';
import { documentState, viewState } from '../../../engine/document/owned-state.js';
import { finestParts } from '../../../engine/document/pieces/piece.js';
import { Repeat, ZEROS } from '../../../engine/document/pieces/repeat.js';
import { Rope } from '../../../engine/document/rope.js';
import { extentOf, mapSelection, type Selection } from '../../../engine/document/selection.js';

export const PASTED = new Repeat(Uint8Array.of(1));
const NOTHING_PASTED = Rope.over(ZEROS, 0n, MAX_SIZE);

/**
 * A piece pasted from the file itself looks like any other piece of the file. So a second rope, spliced
 * along with the content, remembers where such pieces were put.
 */
export const pastedBytes = documentState((document) => {
  const state = { mask: NOTHING_PASTED };
  let replaced = new WeakMap<Change, Rope>();
  document.events.subscribe((event) => {
    if (event.kind === 'saved' || event.kind === 'reloaded')
      [state.mask, replaced] = [NOTHING_PASTED, new WeakMap()];
    if (!('change' in event)) return;
    const { offset, removed, inserted } = event.change;
    const [first] = finestParts(document.content.pieces(rangeAt(offset, inserted)));
    const isPaste =
      event.kind !== 'undo' && event.change instanceof Splice && first?.origin === document.store.source;
    if (!isPaste && state.mask === NOTHING_PASTED) return;
    if (event.kind !== 'undo') replaced.set(event.change, state.mask.slice(offset, offset + removed));
    const restored = event.kind === 'undo' ? replaced.get(event.undoes) : undefined;
    state.mask = state.mask.splice(
      offset,
      removed,
      restored ?? Rope.over(isPaste ? PASTED : ZEROS, 0n, inserted),
    );
  });
  return state;
});

/** Bytes that stand one after another. A place counts a byte's room at a time, row by row, from the body's start. */
export interface Run extends Range {
  readonly place: number;
  /** The bytes that follow it are left out. */
  readonly isCut?: boolean;
}

interface Arrangement {
  /** In order. Absent: the bytes follow from `view.top` without a gap. */
  runs?: readonly Run[];
  /** The rows of the body, and how many of them the gaps take from `view.rows`. */
  height: number;
  gapRows: number;
}

export const arrangementOf = viewState<Arrangement>((view) => ({ height: view.rows, gapRows: 0 }));

/** Where the view stood in the last frame, and how far it had scrolled one way to get there. */
export const travelOf = viewState((view) => ({ top: view.top, distance: 0n }));

export function covers(selection: Selection | undefined, range: Range | undefined): boolean {
  const extent = selection && extentOf(selection);
  return extent?.start === range?.start && extent?.end === range?.end;
}

/** The selection that a panel gave the view. */
export const givenTo = viewState((view) => {
  const given: { selection?: Selection } = {};
  view.onDocumentEvent((event) => {
    if (!given.selection || !('change' in event)) return;
    const moved = mapSelection(given.selection, event.change);
    given.selection = moved && covers(view.selection, extentOf(moved)) ? view.selection : undefined;
  });
  return given;
});
