import { readPattern, surroundingsOf } from '../../commands/search/typed-patterns.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { TextField } from '../core/widgets/text-field.js';
import { describeReading } from '../search/search-preview.js';

/** Asks for the `<pattern>` of a key's command line, which is read as Find reads it. */
export function patternPrompt(ui: Ui): DialogSpec {
  const { prompt, lineFor } = ui.patternRequest!;
  const surroundings = surroundingsOf(ui.editor);
  const field = new TextField({
    label: prompt,
    history: ui.history('search'),
    reading: (typed) => describeReading(readPattern(typed, surroundings), typed, surroundings),
  });
  // A failure is a message, so that the next keys are commands again and not more of the pattern.
  const run = (): unknown => ui.guard(() => ui.run(lineFor(readPattern(field.value, surroundings))));
  return {
    title: 'Find',
    width: Infinity,
    placement: 'bottom',
    fields: [field],
    actions: [{ label: 'Find', hidden: true, run }],
  };
}
