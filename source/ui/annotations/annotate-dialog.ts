import { annotationPathOf } from '../../commands/annotations/state.js';
import { quoteWord } from '../../commands/core/grammar/words.js';
import { completePath } from '../../commands/core/value-kinds.js';
import { counted } from '../../engine/base/text/format.js';
import { extentOf, selectionSize } from '../../engine/document/selection.js';
import { showOffset } from '../core/panes/numbers.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { TextField } from '../core/widgets/text-field.js';

export function annotateDialog(ui: Ui): DialogSpec {
  const { view, settings } = ui.editor;
  const { selection } = view;
  const note = new TextField({ label: 'Note', placeholder: 'what these bytes are' });
  const file = new TextField({
    label: 'File',
    value: annotationPathOf(view.document),
    placeholder: 'an annotation file, new or not',
    complete: completePath,
  });
  const [start, size] = selection ? [extentOf(selection).start, selectionSize(selection)] : [view.caret, 1n];
  return {
    title: `Annotate ${counted(size, 'byte')} at ${showOffset(start, view, settings)}`,
    placement: 'under',
    fields: [note, file],
    actions: [
      {
        label: 'Add',
        run: () => ui.run(`annotate ${quoteWord(note.value.trim())} --file ${quoteWord(file.value)}`),
      },
    ],
  };
}
