import { quoteWord } from '../../commands/core/grammar/words.js';
import { completePath } from '../../commands/core/value-kinds.js';
import { HexinkError } from '../../engine/base/errors.js';
import type { Ui } from '../core/ui.js';
import { candidateLines } from '../core/widgets/candidates.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { ChoiceField, ToggleField } from '../core/widgets/fields.js';
import { TextField } from '../core/widgets/text-field.js';
export function compareDialog(ui: Ui): DialogSpec {
  const hasOthers = ui.editor.documents.length > 1;
  const placeholder = hasOthers ? 'a path, or nothing for the next tab' : 'a path, or ssh://host/path';
  const path = new TextField({ label: 'With', placeholder, complete: completePath });
  const byOffset = new ToggleField({ label: 'Offset by offset: look for no insertions' });
  const line = (): string =>
    `diff-view --existing ${path.value && quoteWord(path.value)} ${byOffset.value ? '--by-offset' : ''}`;
  return {
    title: 'Compare',
    fields: [path, byOffset],
    preview: (width) => candidateLines(path, width),
    previewRows: 4,
    actions: [{ label: 'Compare', run: () => ui.run(line()) }],
  };
}

export function exportDialog(ui: Ui): DialogSpec {
  const path = new TextField({
    label: 'File',
    placeholder: 'edits.hexink, fix.bps or fix.ips',
    complete: completePath,
  });
  const format = new ChoiceField({
    label: 'As',
    choices: [
      ['script', 'hexink script'],
      ['bps', 'BPS patch'],
      ['ips', 'IPS patch'],
    ],
  });
  return {
    title: 'Export the unsaved edits',
    fields: [path, format],
    preview: (width) => candidateLines(path, width),
    previewRows: 4,
    onChange(field) {
      const extension = /\.(ips|bps)$/.exec(path.value.toLowerCase())?.[1];
      if (field === path && extension) format.value = extension as 'ips' | 'bps';
    },
    actions: [
      {
        label: 'Export',
        run() {
          if (!path.value) throw new HexinkError('name a file to write');
          const file = quoteWord(path.value);
          return ui.run(
            format.value === 'script'
              ? `export-script ${file}`
              : `export-patch ${file} --format ${format.value}`,
          );
        },
      },
    ],
  };
}
