import type { MaybePromise } from '../../engine/base/maybe-promise.js';
import type { Document } from '../../engine/document/document.js';
import type { View } from '../../engine/document/view.js';
import type { Context } from '../core/command.js';
import { withLostBytesWarning } from '../storage/lost-bytes-warning.js';
import { onByte } from './rows.js';
import { marksOf, type Marks } from './state.js';

/** An undo group that also holds what vim's undo brings back: the caret and the marks. */
export class UndoStep {
  private marks: Marks;

  constructor(
    { document }: View,
    readonly caret: bigint,
  ) {
    this.marks = new Map(marksOf(document).marks);
  }

  /** `replaced` are the marks from just before the undo or redo, and are what the way back will restore. */
  restoreMarks(document: Document, replaced: Marks): void {
    for (const [name, mark] of this.marks) marksOf(document).marks.set(name, mark);
    this.marks = replaced;
  }
}

export async function asOneStep(document: Document, step: UndoStep, work: () => MaybePromise<void>): Promise<void> {
  const { openGroup } = document;
  document.openGroup = () => step;
  try {
    await work();
  } finally {
    document.openGroup = openGroup;
  }
}

export async function undoOrRedo(context: Context, direction: 'undo' | 'redo', count: number = 1): Promise<void> {
  const { editor, view, document, job } = context;
  for (let done = 0; done < count; done++) {
    await job.checkpoint(done, count);
    const step = document.history.nextGroup(direction);
    if (!document.history[direction === 'undo' ? 'canUndo' : 'canRedo']) {
      if (done > 0) return;
      // The plain command says why not, or knows of an edit on the other side of a comparison.
      return editor.execute(editor.commands.parse(direction)!);
    }
    const marks = new Map(marksOf(document).marks);
    const offset = withLostBytesWarning(context, () => document[direction]());
    if (step instanceof UndoStep) step.restoreMarks(document, marks);
    const caret = onByte(view, step instanceof UndoStep ? step.caret : (offset ?? view.caret));
    view.centreIfHidden(caret);
    view.moveTo(caret);
  }
}
