import { quoteWord } from '../../commands/core/grammar/words.js';
import { completePath } from '../../commands/core/value-kinds.js';
import type { Ui } from '../core/ui.js';
import { candidateLines } from '../core/widgets/candidates.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { TextField } from '../core/widgets/text-field.js';

export function saveAsDialog(ui: Ui): DialogSpec {
  const { store } = ui.editor.view.document;
  const path = new TextField({
    label: 'File',
    value: store.identity ? store.name : '',
    placeholder: 'a path, or ssh://host/path',
    complete: completePath,
  });
  return {
    title: 'Save as',
    fields: [path],
    preview: (width) => candidateLines(path, width),
    previewRows: 5,
    actions: [{ label: 'Save', run: () => ui.run(`save ${quoteWord(path.value)}`) }],
  };
}
