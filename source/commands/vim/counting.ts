import { HexinkError } from '../../engine/base/errors.js';
import type { Invocation } from '../core/command-table.js';
import type { Context } from '../core/command.js';
import { asOneStep, UndoStep } from './undoing.js';

/** Runs a command so many times, as one undo step. If one run fails, the edits of all are taken back. */
export async function repeatCommand(context: Context, invocation: Invocation, count: number): Promise<void> {
  const { editor, view, document, job } = context;
  const { command } = invocation;
  const step = new UndoStep(view, view.caret);
  try {
    await asOneStep(document, step, async () => {
      for (let done = 0; done < count; done++) {
        await job.checkpoint(done, count);
        // Such as undo, once there is nothing left to undo.
        if (done > 0 && editor.whyUnavailable(command)) return;
        const { caret, top } = view;
        await editor.execute(invocation);
        if (command.menu === 'Go' && view.caret === caret && view.top === top) return;
      }
    });
  } catch (error) {
    if (document.history.nextGroup('undo') === step) {
      document.undo();
      view.moveTo(step.caret);
    }
    throw error;
  }
}

export function parseInner({ editor, isByHand }: Context, line: string): Invocation {
  const invocation = editor.commands.parse(line);
  if (!invocation) throw new HexinkError('the command is missing');
  return { ...invocation, isByHand };
}
