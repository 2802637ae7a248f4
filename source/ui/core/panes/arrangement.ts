// A body usually shows one unbroken run of bytes. In a comparison it has gaps, to stay in line with another.
import { contains, min } from '../../../engine/base/range.js';
import type { View } from '../../../engine/document/view.js';
import { arrangementOf, type Run } from './state.js';

/** Notes the height of a view's body, and returns how many rows of bytes it has room for. */
export function rowsIn(view: View, height: number): number {
  const arrangement = arrangementOf(view);
  arrangement.height = Math.max(1, height);
  return Math.max(1, height - arrangement.gapRows);
}

/** Holds until the next call. Without runs, the view goes back to having no gaps. */
export function arrange(view: View, runs?: readonly Run[], gapRows: number = 0): void {
  const { height } = Object.assign(arrangementOf(view), { runs, gapRows });
  // Not through `resize`, which would scroll.
  view.rows = rowsIn(view, height);
}

/** Undefined if no run has that offset. The end of the data, where a caret may rest, follows the last byte. */
export function placeOfOffset(runs: readonly Run[], offset: bigint, end: bigint): number | undefined {
  const run = runs.find((one) => contains(one, offset) || (offset === end && one.end === end));
  return run && run.place + Number(offset - run.start);
}

/** In a gap, the byte before it. Outside the runs, offsets count on. */
export function offsetOfPlace(runs: readonly Run[], place: number): bigint | undefined {
  const run = runs.findLast((one) => one.place <= place) ?? runs[0];
  if (!run) return undefined;
  const offset = run.start + BigInt(place - run.place);
  return run === runs.at(-1) ? offset : min(offset, run.end - 1n);
}

/** For each row, the offset from which the columns of its first run count. A row may be all gap. */
export function rowOffsets(view: View, runs: readonly Run[]): (bigint | undefined)[] {
  const { columns, caret, document } = view;
  return Array.from({ length: arrangementOf(view).height }, (_, row) => {
    const place = row * columns;
    const run = runs.find(({ start, end, place: first }) => {
      const length = Number(end - start) + Number(caret === end && end === document.bounds.end);
      return length > 0 && first < place + columns && first + length > place;
    });
    const offset = run && run.start + BigInt(place - run.place);
    return offset !== undefined && offset < 0n ? run!.start : offset;
  });
}
