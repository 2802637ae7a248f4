// Over a slow link, fetches the bytes around each view before they come into sight.
import { clamp, lengthOf, max, min } from '../../../engine/base/range.js';
import { chunkCache } from '../../../engine/document/chunk-cache.js';
import type { Piece } from '../../../engine/document/pieces/piece.js';
import type { View } from '../../../engine/document/view.js';
import { travelOf } from '../panes/state.js';

/** In screens: how far it looks to each side at rest, and ahead at most, which a held key passes in two seconds. */
const [NEAREST, FURTHEST] = [2n, 64n];
/** It looks this many times as far ahead as the view has come. */
const LEAD = 4n;
/** A move of more screens than this in one frame is a jump, and says nothing of the next. */
const LONGEST_MOVE = 16n;
const STEP = 4096n;

/** How far the view has scrolled in one direction; negative upwards. */
function distanceTravelled(view: View, screen: bigint): bigint {
  const travel = travelOf(view);
  const moved = view.top - travel.top;
  if (max(moved, -moved) > LONGEST_MOVE * screen) travel.distance = 0n;
  else travel.distance = moved * travel.distance < 0n ? moved : travel.distance + moved;
  travel.top = view.top;
  return travel.distance;
}

/** The nearest first. */
function* piecesBeyond({ document, visible }: View, distance: bigint): Generator<Piece> {
  const { bounds, content } = document;
  if (distance > 0n)
    yield* content.pieces({ start: visible.end, end: min(visible.end + distance, bounds.end) });
  const start = max(visible.start + distance, bounds.start);
  for (let end = visible.start; end > start; end -= STEP)
    yield* content.pieces({ start: max(start, end - STEP), end });
}

export function lookAhead(shown: readonly View[]): void {
  const views = shown.filter(({ document: { store } }) => store.source.slow && !store.forbidsReadAhead);
  // What is on screen goes first.
  for (const { document, visible } of views) document.content.peek(visible.start, Number(lengthOf(visible)));
  for (const view of views) {
    const screen = BigInt(view.rows * view.columns);
    const distance = distanceTravelled(view, screen);
    for (const sign of distance < 0n ? [-1n, 1n] : [1n, -1n]) {
      const reach = clamp(sign * distance * LEAD, NEAREST * screen, FURTHEST * screen);
      chunkCache.prefetch(piecesBeyond(view, sign * reach));
    }
  }
}
