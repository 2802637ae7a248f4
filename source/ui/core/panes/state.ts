import { MAX_SIZE, rangeAt } from '../../../engine/base/range.js';
import { Splice, type Change } from '../../../engine/document/change.js';
import { documentState } from '../../../engine/document/owned-state.js';
import { finestParts } from '../../../engine/document/pieces/piece.js';
import { Repeat, ZEROS } from '../../../engine/document/pieces/repeat.js';
import { Rope } from '../../../engine/document/rope.js';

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
