import { HexinkError } from '../../engine/base/errors.js';
import { min } from '../../engine/base/range.js';
import { removeSelection } from '../../engine/document/remove-selection.js';
import type { Rope } from '../../engine/document/rope.js';
import { extentOf } from '../../engine/document/selection.js';
import { shapeOf } from '../clipboard/state.js';
import type { Context } from '../core/command.js';
import { withLostBytesWarning } from '../storage/lost-bytes-warning.js';
import { characterAt } from './characters.js';
import { operate, removeReach } from './operators.js';
import { reachFinder } from './reach.js';
import { noteChange, repeated } from './repeating.js';
import { firstNonBlank, onByte, rowAt } from './rows.js';
import { vimOf } from './state.js';
import { asOneStep, UndoStep } from './undoing.js';

type Side = 'before' | 'after';

/** The caret ends on the last byte put, or in the first of whole rows. */
async function insert(
  context: Context,
  offset: bigint,
  bytes: Rope,
  areRows: boolean,
  step: UndoStep,
): Promise<void> {
  const { view, document } = context;
  if (bytes.size === 0n) return view.moveTo(onByte(view, view.caret));
  withLostBytesWarning(context, () => document.splice(offset, 0n, bytes, step));
  const firstRow = { start: offset, end: min(offset + bytes.size, offset + BigInt(view.columns)) };
  view.moveTo(areRows ? await firstNonBlank(context, firstRow) : offset + bytes.size - 1n);
}

/** `p` leaves what it replaced in the clipboard, and `P` does not. As in vim, `.` repeats only the removal. */
async function putOverSelection(context: Context, side: Side, bytes: Rope, areRows: boolean): Promise<void> {
  let isFirst = true;
  await operate(
    context,
    reachFinder(context.view, undefined, 'operate'),
    undefined,
    async (now, reach, step) => {
      const { view, document } = now;
      const { selection } = reach;
      const offset = selection ? extentOf(selection).start : view.caret;
      if (side === 'after') await removeReach(now, reach, step);
      else if (selection) await asOneStep(document, step, () => removeSelection(document, selection));
      view.moveTo(onByte(view, offset));
      if (isFirst) await insert(now, offset, bytes, areRows || reach.areRows, step);
      isFirst = false;
    },
  );
}

export async function put(context: Context, side: Side, times: number | undefined): Promise<void> {
  const { editor, view, document } = context;
  const { clipboard } = editor;
  const areRows = vimOf(editor).copiedRows === clipboard;
  if (view.isSelecting && clipboard.size > 0n)
    return putOverSelection(context, side, await repeated(clipboard, times ?? 1, context.job), areRows);
  const step = new UndoStep(view, view.caret);
  if (!view.isSelecting) noteChange(editor, times, (later, count) => put(later, side, count));
  if (clipboard.size === 0n) {
    view.moveTo(onByte(view, view.caret));
    document.history.recordBlank(step);
    throw new HexinkError('nothing has been copied');
  }
  const row = rowAt(view, view.caret);
  const beside = characterAt(context, view.caret)[side === 'before' ? 'start' : 'end'];
  if (!shapeOf(clipboard)) {
    const offset = areRows ? row[side === 'before' ? 'start' : 'end'] : beside;
    return insert(context, offset, await repeated(clipboard, times ?? 1, context.job), areRows, step);
  }
  if ((times ?? 1) > 1) throw new HexinkError('a rectangle is put once; give no count');
  view.moveTo(beside);
  await asOneStep(document, step, () => editor.execute(editor.commands.parse('paste --insert --block')!));
  view.moveTo(onByte(view, beside));
}
