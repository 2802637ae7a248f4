import { viewState } from '../../engine/document/owned-state.js';

interface Places {
  /** The first of the two marks that make a selection. It follows edits. */
  mark?: bigint;
  /** The distance of the last `goto`, for repeating it. */
  lastJump?: bigint;
}

export const placesOf = viewState((view) => {
  const places: Places = {};
  view.onDocumentEvent((event) => {
    if ('change' in event && places.mark !== undefined) places.mark = event.change.map(places.mark, 'after');
  });
  return places;
});
