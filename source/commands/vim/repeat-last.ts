import { HexinkError } from '../../engine/base/errors.js';
import type { Context } from '../core/command.js';
import { vimOf } from './state.js';
import { leaveTyping, typeAgain } from './typing.js';

/** `.`, whose count replaces that of the change. */
export async function repeatLastChange(context: Context, count: number | undefined): Promise<void> {
  const { editor, view } = context;
  const vim = vimOf(editor);
  const change = vim.lastChange;
  if (!change) throw new HexinkError('there is no change to repeat');
  view.moveTo(view.caret);
  vim.isRepeating = true;
  try {
    await change.again(context, count ?? change.count);
    const typed = editor.isTyping ? change.typed?.() : undefined;
    if (typed?.hasEdited) view.document.history.recordBlank(vim.typing!.step);
    if (typed) typeAgain(view, typed);
  } finally {
    vim.isRepeating = false;
    if (editor.isTyping) await leaveTyping(context);
  }
}
