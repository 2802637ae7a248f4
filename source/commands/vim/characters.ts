// A character is a byte, except among words and numbers in the hex pane, where it is a cell.
import { rangeAt, type Range } from '../../engine/base/range.js';
import { cellFinder, cellFormatOf } from '../core/caret-cell.js';
import type { Context } from '../core/command.js';
import { isOnHit } from '../search/state.js';

type Place = Pick<Context, 'editor' | 'view'>;

/** Empty at the end of the document. */
export function characterAt({ editor, view }: Place, offset: bigint): Range {
  if (offset >= view.document.bounds.end) return rangeAt(offset, 0);
  return cellFinder(view, editor.settings)?.(offset) ?? rangeAt(offset, 1);
}

/** So many characters on from the caret's, or back. It may lie outside the document. */
export function charactersAway(place: Place, count: number): bigint {
  const { editor, view } = place;
  const size = cellFinder(view, editor.settings) ? cellFormatOf(editor.settings).size : 1;
  return characterAt(place, view.caret).start + BigInt(count) * BigInt(size);
}

/** Puts the caret at the start of its cell, unless it shows a hit, and makes a visual selection whole cells. */
export function settleOnCell(place: Place): void {
  const { editor, view } = place;
  const cellAt = cellFinder(view, editor.settings);
  if (!cellAt || editor.isTyping || (view.selection && !view.anchor)) return;
  const offset = isOnHit(view) ? view.caret : characterAt(place, view.caret).start;
  if (view.anchor) view.extendTo(offset, view.anchor.shape, cellAt);
  else view.placeCaret(offset);
}

/** Where typing has got to. A character that is half typed counts. */
export const afterTyped = (place: Place): bigint =>
  place.view.onLowDigit ? characterAt(place, place.view.caret).end : place.view.caret;
