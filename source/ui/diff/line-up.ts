// Leaves gaps in the two views, so that equal bytes stand in the same row and column on both sides. The active
// side's gaps are whole rows: its bytes keep their own columns, and those of the other side move to face them.
import type { DiffView } from '../../commands/diff/state.js';
import { firstReaching, type Alignment } from '../../engine/diff/alignment.js';
import { endOn, lengthOn, otherSide, shiftOf, startOn, type Side } from '../../engine/diff/difference.js';
import { arrange } from '../core/panes/arrangement.js';
import { arrangementOf, type Run } from '../core/panes/state.js';

/** A run in the offsets of the comparison. It may reach beyond the screen, and beyond the data. */
interface Stretch {
  readonly start: number;
  readonly length: number;
  readonly place: number;
  readonly isCut?: boolean;
}

interface Window {
  /** The offset, on the active side, of the first place. */
  readonly top: number;
  readonly columns: number;
  readonly rows: number;
  /** Of a longer insertion on the other side only the start shows, so that what follows it is in sight. */
  readonly mostGapRows: number;
}

interface LineUp {
  readonly here: Stretch[];
  readonly there: Stretch[];
}

function lineUp({ entries, sizes }: Alignment, side: Side, window: Window): LineUp {
  const { top, columns, rows, mostGapRows } = window;
  const other = otherSide(side);
  const result: LineUp = { here: [], there: [] };
  let index = firstReaching(entries, side, top);
  const before = entries[index - 1];
  // Where the stretch that is open on each side begins.
  let here = { start: before ? endOn(before, side) : 0, place: (before ? endOn(before, side) : 0) - top };
  let there = { start: before ? endOn(before, other) : 0, place: here.place };
  for (let entry; (entry = entries[index]); index++) {
    const end = endOn(entry, side);
    const endPlace = here.place + end - here.start;
    if (here.place + startOn(entry, side) - here.start >= rows * columns) break;
    if (shiftOf(entry) === 0) continue;
    const surplus = lengthOn(entry, other) - lengthOn(entry, side);
    // After the last byte there is nothing to bring into line.
    if (end === sizes[side] && surplus > 0) break;
    const gap = Math.min(Math.ceil(Math.max(0, surplus) / columns), mostGapRows) * columns;
    const isCut = surplus > gap;
    const length = endOn(entry, other) - there.start - (isCut ? surplus - gap + 1 : 0);
    result.there.push({ ...there, length, isCut });
    there = { start: endOn(entry, other), place: endPlace + gap };
    if (gap === 0) continue;
    result.here.push({ ...here, length: end - here.start });
    here = { start: end, place: endPlace + gap };
  }
  result.here.push({ ...here, length: Infinity });
  result.there.push({ ...there, length: Infinity });
  return result;
}

/** The parts that lie in a body whose first place is `first`, and within the data. */
function runsOf({ live, views }: DiffView, side: Side, stretches: Stretch[], first: number): Run[] {
  const view = views[side];
  const last = first + arrangementOf(view).height * view.columns;
  const size = live.comparison.alignment.sizes[side];
  return stretches.flatMap(({ start, length, place, isCut }) => {
    const [from, to] = [Math.max(place, first), Math.min(place + Math.min(length, size - start), last)];
    const offsetAt = (at: number): bigint => live.toDocumentOffset(side, start + at - place);
    const isEnd = from === to && start + to - place === size;
    return from < to || isEnd ? { start: offsetAt(from), end: offsetAt(to), place: from - first, isCut } : [];
  });
}

function placeIn(stretches: Stretch[], offset: number): number {
  const { start, place } = stretches.findLast((stretch) => stretch.start <= offset) ?? stretches[0]!;
  return place + offset - start;
}

/** With `keepsCaret`, the active view scrolls as far as its gaps would push the caret out of sight. */
export function lineUpViews(diffView: DiffView, keepsCaret: boolean): void {
  const { live, views, activeSide: side } = diffView;
  const [active, passive] = [views[side], views[otherSide(side)]];
  const { columns } = active;
  const [rows, otherRows] = [arrangementOf(active).height, arrangementOf(passive).height];
  const mostGapRows = Math.max(1, (Math.min(rows, otherRows) - 1) >> 1);
  const caret = live.toComparisonOffset(side, active.caret);
  for (; ; active.top += BigInt(columns)) {
    const top = live.toComparisonOffset(side, active.top);
    const window = { top, columns, rows: Math.max(rows, otherRows), mostGapRows };
    const { here, there } = lineUp(live.comparison.alignment, side, window);
    const rowOf = (offset: number): number => Math.floor(placeIn(here, offset) / columns);
    const caretRow = rowOf(caret);
    if (keepsCaret && caretRow >= rows && caret >= top + columns) continue;
    let wholeRows = rows;
    while (wholeRows > 1 && rowOf(top + wholeRows * columns - 1) >= rows) wholeRows--;
    // Gaps in the caret's own row, or a lower body, must not hide it either.
    const firstFor = (height: number): number =>
      keepsCaret || caretRow < rows ? Math.max(0, caretRow - height + 1) * columns : 0;
    arrange(active, runsOf(diffView, side, here, firstFor(rows)), rows - wholeRows);
    return arrange(passive, runsOf(diffView, otherSide(side), there, firstFor(otherRows)));
  }
}
