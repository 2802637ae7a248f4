import type { ResizeQuestion } from '../../commands/core/size-guard.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import type { Ui } from './ui.js';
import type { DialogSpec } from './widgets/dialog.js';

export function resizeDialog({ question, refused }: ResizeQuestion, ui: Ui): DialogSpec {
  const [first, ...later] = refused;
  const proceed = (): MaybePromise<void> => andThen(ui.editor.run(first!), () => ui.run(...later));
  return {
    title: question.title,
    text: `${escapeControls(question.message)} Insert mode does not ask.`,
    actions: [
      { label: 'Cancel', run: () => undefined },
      { label: 'Resize', run: proceed },
    ],
  };
}
