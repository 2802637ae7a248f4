import { templatesOf } from '../../commands/templates/state.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { TextField } from '../core/widgets/text-field.js';

export function findFieldDialog(ui: Ui): DialogSpec {
  const text = new TextField({
    label: 'Find',
    value: templatesOf(ui.editor).sought,
    placeholder: 'part of a name or a value, or a whole number',
    history: ui.history('field'),
  });
  const find = (backward: boolean) => () =>
    ui.run({ command: ui.editor.commands.get('field-find'), args: { text: text.value, backward } });
  return {
    title: 'Find a field',
    fields: [text],
    actions: [
      { label: 'Find', run: find(false) },
      { label: 'Find backwards', run: find(true) },
    ],
  };
}
