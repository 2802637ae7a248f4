import { attached } from '../../../engine/base/attached.js';
import { MAX_SIZE, rangeAt, type Range } from '../../../engine/base/range.js';
import { Splice, type Change } from '../../../engine/document/change.js';
import type { Document } from '../../../engine/document/document.js';
import { Generation } from '../../../engine/document/generation.js';
import { finestParts } from '../../../engine/document/pieces/piece.js';
import { Repeat, ZEROS } from '../../../engine/document/pieces/repeat.js';
import { Rope } from '../../../engine/document/rope.js';

const PASTED = new Repeat(Uint8Array.of(1));
const NOTHING_PASTED = Rope.over(ZEROS, 0n, MAX_SIZE);

/**
 * A piece pasted from the file itself looks like any other piece of the file. So a second rope, spliced
 * along with the content, remembers where such pieces were put.
 */
const pastedBytes = attached((document: Document) => {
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

/** Calls back with each stretch of `range`, counted from its start, that is not as it was last saved. */
export function forEachChanged(
  document: Document,
  range: Range,
  visit: (from: number, to: number) => void,
): void {
  const { mask } = pastedBytes(document);
  if (!document.modified) return;
  const { source } = document.store;
  const saved = source instanceof Generation ? source.latest : source;
  let index = 0;
  for (const { origin, length } of finestParts(document.content.pieces(range))) {
    if (origin !== saved) visit(index, index + Number(length));
    index += Number(length);
  }
  index = 0;
  for (const { origin, length } of mask.pieces(range)) {
    if (origin === PASTED) visit(index, index + Number(length));
    index += Number(length);
  }
}
