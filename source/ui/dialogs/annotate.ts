import { annotationPathOf } from '../../commands/annotations/marks.js';
import { quoteWord } from '../../commands/grammar/words.js';
import { completePath } from '../../commands/value-kinds.js';
import { extentOf, selectionSize } from '../../engine/document/selection.js';
import { counted } from '../../engine/text/format.js';
import { showOffset } from '../panes/numbers.js';
import type { Ui } from '../ui.js';
import type { DialogSpec } from '../widgets/dialog.js';
import { TextField } from '../widgets/text-field.js';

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
