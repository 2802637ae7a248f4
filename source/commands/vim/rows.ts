// A row is what vim calls a line.
import { clamp, max, min, type Range } from '../../engine/base/range.js';
import { interactiveContent } from '../../engine/document/interactive-content.js';
import type { View } from '../../engine/document/view.js';
import type { Context } from '../core/command.js';

/** The nearest offset that has a byte, if there is any. */
export function onByte({ document }: View, offset: bigint): bigint {
  const { start, end } = document.bounds;
  return clamp(offset, start, max(start, end - 1n));
}

/** The end of the document counts as part of the last row. */
export function rowAt(view: View, offset: bigint): Range {
  const { start, end } = view.document.bounds;
  const first = view.rowStart(onByte(view, offset));
  return { start: max(first, start), end: min(first + BigInt(view.columns), end) };
}

/** The row so many below that of `offset`, or the nearest that there is. */
export const rowBelow = (view: View, offset: bigint, rows: number): Range =>
  rowAt(view, onByte(view, offset) + BigInt(rows) * BigInt(view.columns));

/** The rows of these two offsets, and those between. */
export const rowsOver = (view: View, a: bigint, b: bigint): Range => ({
  start: rowAt(view, min(a, b)).start,
  end: rowAt(view, max(a, b)).end,
});

export const isBlank = (byte: number): boolean => byte === 0x20 || byte === 0x09;

/** The row's end if it is all blank. The hex pane has no blanks. */
export async function afterIndent({ view, job }: Context, { start, end }: Range): Promise<bigint> {
  if (view.pane === 'hex') return start;
  const bytes = await interactiveContent(view.document.content, job).bytes(start, end);
  const index = bytes.findIndex((byte) => !isBlank(byte));
  return index < 0 ? end : start + BigInt(index);
}

export const firstNonBlank = async (context: Context, row: Range): Promise<bigint> =>
  max(row.start, min(await afterIndent(context, row), row.end - 1n));
