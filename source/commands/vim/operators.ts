import { HexinkError } from '../../engine/base/errors.js';
import { counted } from '../../engine/base/text/format.js';
import { Rope } from '../../engine/document/rope.js';
import { extentOf } from '../../engine/document/selection.js';
import { copyBytes, keepBytes } from '../clipboard/copying.js';
import { lastCopy } from '../clipboard/state.js';
import { isOnWholeCells } from '../core/caret-cell.js';
import type { Invocation } from '../core/command-table.js';
import type { Context } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { dropMarksIn } from './marks.js';
import { reachFinder, type Reach, type ReachFinder } from './reach.js';
import { refuseTyping } from './refusing.js';
import { noteChange, repeated } from './repeating.js';
import { firstNonBlank, onByte, rowAt } from './rows.js';
import { vimOf } from './state.js';
import { enterTyping } from './typing.js';
import { asOneStep, UndoStep } from './undoing.js';

export interface OperatorArguments {
  readonly motion?: string;
  readonly times?: number;
  readonly rows?: boolean;
}

type Action = (context: Context, reach: Reach, step: UndoStep) => Promise<void>;

/** Does the action as one undo step, and leaves it for `.` to repeat. */
export async function operate(
  context: Context,
  find: ReachFinder,
  count: number | undefined,
  act: Action,
): Promise<void> {
  const { editor, view } = context;
  const reach = await find(context, count);
  if (!reach) return;
  noteChange(editor, count, (later, laterCount) => operate(later, find, laterCount, act));
  view.moveTo(reach.caret);
  view.selection = reach.selection;
  await act(context, reach, new UndoStep(view, reach.caret));
}

/** Removes the bytes into hexink's clipboard. As in vim, the terminal's is left alone. */
export async function removeReach(
  context: Context,
  { selection, areRows, isStill }: Reach,
  step: UndoStep,
): Promise<void> {
  const { editor, document } = context;
  if (!selection) return isStill ? document.history.recordBlank(step) : undefined;
  await asOneStep(document, step, () => keepBytes(context, true));
  vimOf(editor).copiedRows = areRows ? editor.clipboard : undefined;
}

/** What vim's register holds once it has been given nothing. */
function emptyClipboard(editor: Editor): void {
  [editor.clipboard, lastCopy(editor).text] = [Rope.EMPTY, undefined];
}

export function remove(context: Context, { motion, times, rows }: OperatorArguments): Promise<void> {
  return operate(
    context,
    reachFinder(context.view, motion, 'operate', rows),
    times,
    async (now, reach, step) => {
      const { view } = now;
      if (reach.areRows && reach.selection) dropMarksIn(view, extentOf(reach.selection));
      await removeReach(now, reach, step);
      view.moveTo(
        reach.areRows ? await firstNonBlank(now, rowAt(view, view.caret)) : onByte(view, view.caret),
      );
    },
  );
}

export function change(context: Context, { motion, times, rows }: OperatorArguments): Promise<void> {
  const { editor, view, document } = context;
  if (document.fixedSizeReason) refuseTyping(editor, document.fixedSizeReason);
  if (view.selection?.kind === 'block' && (rows || view.selection.rows > 1n))
    refuseTyping(editor, 'a rectangle cannot be typed into; r fills it and d removes it');
  return operate(
    context,
    reachFinder(context.view, motion, 'change', rows),
    times,
    async (now, reach, step) => {
      await removeReach(now, reach, step);
      if (!reach.selection) now.document.history.recordBlank(step);
      if (!reach.selection && !reach.isStill) emptyClipboard(now.editor);
      enterTyping(now, true, 1, step);
    },
  );
}

export async function yank(context: Context, { motion, times, rows }: OperatorArguments): Promise<void> {
  const { editor, view } = context;
  const before = view.caret;
  const reach = await reachFinder(view, motion, 'operate', rows)(context, times);
  if (!reach) return;
  const staysPut = /^(vim-move )?rows$/.test(motion ?? '') && !view.isSelecting;
  view.selection = reach.selection;
  if (reach.selection) await copyBytes(context, false);
  else emptyClipboard(editor);
  vimOf(editor).copiedRows = reach.areRows ? editor.clipboard : undefined;
  view.moveTo(onByte(view, staysPut ? before : reach.caret));
}

/** Runs any command on the bytes that a motion passes over. */
export function runOnMotion(
  context: Context,
  motion: string,
  inner: Invocation,
  times?: number,
): Promise<void> {
  return operateWith(context, reachFinder(context.view, motion, 'operate'), inner, times);
}

function operateWith(context: Context, find: ReachFinder, inner: Invocation, times?: number): Promise<void> {
  return operate(context, find, times, async ({ editor, view, document }, { selection }, step) => {
    if (!selection) return;
    const { content } = document;
    await asOneStep(document, step, () => editor.execute(inner));
    // A dialog that the command has opened still needs the selection.
    if (document.content !== content) view.moveTo(onByte(view, extentOf(selection).start));
  });
}

export async function replace(context: Context, byte: string, times: number | undefined): Promise<void> {
  const { editor, view, document } = context;
  if (isOnWholeCells(view, editor.settings))
    throw new HexinkError('r takes a byte in hex, and these cells are not bytes in hex; R types over them');
  if (view.isSelecting)
    return operateWith(
      context,
      reachFinder(view, undefined, 'operate'),
      editor.commands.parse(`fill ${byte}`)!,
    );
  const { caret } = view;
  const count = times ?? 1;
  const left = rowAt(view, caret).end - caret;
  if (BigInt(count) > left) throw new HexinkError(`the row has ${counted(left, 'byte')} left to replace`);
  noteChange(editor, times, (later, laterCount) => replace(later, byte, laterCount));
  document.overwrite(
    caret,
    await repeated(Rope.of(Buffer.from(byte, 'hex')), count, context.job),
    new UndoStep(view, caret),
  );
  view.moveTo(caret + BigInt(count - 1));
}
