import { describeError, HexinkError } from '../../../engine/base/errors.js';
import { tryCatch, type MaybePromise } from '../../../engine/base/maybe-promise.js';
import type { Ui } from '../ui.js';

/** Writes the number that is being typed, if any, and goes to the next cell. One that is refused stays to be mended. */
export function writeEntry(ui: Ui): MaybePromise<void> {
  const { view, commands } = ui.editor;
  const { entry } = view;
  if (entry?.offset !== view.caret) return undefined;
  if (entry.fits) view.entry = undefined;
  return tryCatch(
    () => ui.run({ command: commands.get('type'), args: { text: entry.text } }),
    (error) => {
      throw entry.fits ? error : new HexinkError(`${describeError(error)}. Esc abandons it`);
    },
  );
}
