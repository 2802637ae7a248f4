// The bytes that an operator acts on.
import { HexinkError } from '../../engine/base/errors.js';
import { lengthOf, max, min } from '../../engine/base/range.js';
import { extentOf, selectionOf, type Selection } from '../../engine/document/selection.js';
import type { Anchor, View } from '../../engine/document/view.js';
import type { Context } from '../core/command.js';
import { characterAt } from './characters.js';
import type { MotionRequest } from './motion.js';
import { goToTarget, targetOf } from './moving.js';
import { rowAt, rowsOver } from './rows.js';
import { aimOf } from './state.js';

export interface Reach {
  /** Undefined if it holds no byte. */
  readonly selection: Selection | undefined;
  readonly areRows: boolean;
  /** The nearer end of the motion or selection. */
  readonly caret: bigint;
  /** It holds no byte because the motion went nowhere. Vim counts removing that as an edit to undo. */
  readonly isStill?: boolean;
}

/** Finds the bytes, now and again for `.`. Undefined where vim would beep. */
export type ReachFinder = (context: Context, count: number | undefined) => Promise<Reach | undefined>;

const byMotion =
  (motion: string, purpose: MotionRequest['purpose']): ReachFinder =>
  async (context, count) => {
    const { view } = context;
    const target = await targetOf(context, motion, count, purpose);
    if (target?.fellShort) goToTarget(view, target);
    if (!target || target.fellShort) return undefined;
    if (target.isJump) view.jumps.record(view.caret);
    const from = target.from ?? view.caret;
    const [first, last] = [characterAt(context, min(from, target.offset)).start, max(from, target.offset)];
    const areRows = target.reach === 'rows';
    const end = characterAt(context, last)[target.reach === 'inclusive' ? 'end' : 'start'];
    return {
      selection: selectionOf(areRows ? rowsOver(view, first, last) : { start: first, end }),
      areRows,
      caret: first,
      isStill: target.reach === 'exclusive',
    };
  };

function selectedReach(view: View, asRows: boolean): Reach {
  const { selection, anchor, caret } = view;
  if (!selection) return { selection, areRows: false, caret, isStill: true };
  const { start, end } = extentOf(selection);
  if (asRows && selection.kind === 'block') throw new HexinkError('a rectangle is not taken as whole rows');
  if (!asRows && anchor?.shape !== 'rows') return { selection, areRows: false, caret: start };
  const rows = rowsOver(view, start, end - 1n);
  // Vim puts the caret at the start of the row, unless the caret is the upper end.
  return {
    selection: selectionOf(rows),
    areRows: true,
    caret: anchor && caret < view.rowStart(anchor.offset) ? caret : rows.start,
  };
}

/** The selection as it is; for `.`, one of the same size from the caret. */
function bySelection(first: View, asRows: boolean): ReachFinder {
  const { selection, anchor, caret } = first;
  const shape: Anchor['shape'] = anchor?.shape ?? (selection?.kind === 'block' ? 'block' : 'span');
  const extent = selection ? extentOf(selection) : { start: caret, end: caret + 1n };
  const passesEnd = anchor && max(anchor.offset, caret) >= extent.end;
  const distance =
    shape === 'rows'
      ? first.rowStart(extent.end - 1n) - first.rowStart(extent.start)
      : lengthOf(extent) - (passesEnd ? 0n : 1n);
  const isInOneRow = shape === 'span' && extent.end <= rowAt(first, extent.start).end;
  const goesToRowEnd = aimOf(first).caret === caret && aimOf(first).column === 'end';
  return ({ view }) => {
    if (!view.selection && !view.anchor) {
      const rowLast = rowAt(view, view.caret).end - 1n;
      const far = view.caret + distance;
      view.extendTo(isInOneRow && (goesToRowEnd || far > rowLast) ? rowLast : far, shape);
    }
    return Promise.resolve(selectedReach(view, asRows));
  };
}

/** A selection comes before the motion. */
export function reachFinder(
  view: View,
  motion: string | undefined,
  purpose: MotionRequest['purpose'],
  asRows: boolean = false,
): ReachFinder {
  if (view.isSelecting) return bySelection(view, asRows);
  if (motion === undefined) throw new HexinkError('nothing is selected');
  return byMotion(motion, purpose);
}
