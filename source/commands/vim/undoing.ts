import type { MaybePromise } from '../../engine/base/maybe-promise.js';
import type { Document } from '../../engine/document/document.js';
import type { View } from '../../engine/document/view.js';
import type { Context } from '../core/command.js';
import { viewToStep } from '../diff/history-side.js';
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

export async function asOneStep(
  document: Document,
  step: UndoStep,
  work: () => MaybePromise<void>,
): Promise<void> {
  const { openGroup } = document;
  document.openGroup = () => step;
  try {
    await work();
  } finally {
    document.openGroup = openGroup;
  }
}

export async function undoOrRedo(
  context: Context,
  direction: 'undo' | 'redo',
  count: number = 1,
): Promise<void> {
  const { editor, view, job } = context;
  const plain = { ...editor.commands.parse(direction)!, isByHand: context.isByHand };
  for (let done = 0; done < count; done++) {
    await job.checkpoint(done, count);
    if (done > 0 && editor.whyUnavailable(plain.command)) return;
    const { document } = viewToStep(context, direction);
    const step = document.history.nextGroup(direction);
    const marks = new Map(marksOf(document).marks);
    await editor.execute(plain);
    if (step instanceof UndoStep) step.restoreMarks(document, marks);
    view.moveTo(
      onByte(view, step instanceof UndoStep && document === view.document ? step.caret : view.caret),
    );
  }
}
