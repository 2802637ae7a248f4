// Where cells lie in a document, for the commands that type and move and for the screen alike.
import { memoize } from '../../engine/base/memoize.js';
import { max, min, rangeAt, type Range } from '../../engine/base/range.js';
import { CellFormat } from '../../engine/base/values/cell-format.js';
import type { CellFinder, View } from '../../engine/document/view.js';
import type { Settings } from './settings.js';

export const cellFormatOf = memoize(
  ({ cells, group, byteOrder }: Settings) => new CellFormat(cells, group, byteOrder),
);

/** True if the keys act on whole cells, and not on bytes. */
export const isOnWholeCells = (view: View, settings: Settings): boolean =>
  view.pane === 'hex' && cellFormatOf(settings).isWhole;

/**
 * The bytes that are typed as one with that at `offset`, whether or not the document has them all. Cells start
 * afresh in each row, which matters only where the width is set to no multiple of their size.
 */
export function placeOfCell(offset: bigint, settings: Settings): Range {
  const format = cellFormatOf(settings);
  if (!format.isWhole) return rangeAt(offset, 1);
  const size = BigInt(format.size);
  const width = typeof settings.width === 'number' ? BigInt(settings.width) : size;
  const column = offset % width;
  const start = offset - (column % size);
  return { start, end: min(start + size, offset - column + width) };
}

/** The same, cut to the document's bounds. */
export function cellAt({ document }: View, offset: bigint, settings: Settings): Range {
  const { start, end } = placeOfCell(offset, settings);
  const { bounds } = document;
  return { start: max(start, bounds.start), end: min(end, bounds.end) };
}

/** For `View.extendTo`. Undefined where a selection grows by bytes. */
export function cellFinder(view: View, settings: Settings): CellFinder | undefined {
  return isOnWholeCells(view, settings) ? (offset) => cellAt(view, offset, settings) : undefined;
}

/**
 * The byte whose digits the cursor is on, and which of them, from the left. A caret at the start of a
 * little-endian word stands for all of it, so the cursor is on the first digit shown.
 */
export function digitAtCursor(
  view: View,
  settings: Settings,
  digit: number = view.digit,
): { offset: bigint; digit: number } {
  const { caret } = view;
  const { digitsAByte, isWhole } = cellFormatOf(settings);
  const cell = isWhole ? cellAt(view, caret, settings) : undefined;
  const first = cell && caret === cell.start && cell.end > caret ? cell.end - 1n : caret;
  const offset = max(cell?.start ?? caret, first - BigInt(Math.floor(digit / digitsAByte)));
  return { offset, digit: digit % digitsAByte };
}

/** Takes the caret out of a pane that is hidden. */
export function keepToShownPane(view: View, { hexPane, textPane }: Settings): void {
  if (!textPane || !hexPane) view.keepTo(textPane ? 'text' : 'hex');
}
