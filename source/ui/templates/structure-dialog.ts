import { applicationsFor } from '../../commands/templates/applying.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { fieldTable } from './field-table.js';
import { fieldFooter } from './panel.js';

/** The panel's tree on the whole screen, where all its columns have room. */
export async function structureDialog(ui: Ui): Promise<DialogSpec> {
  const { editor } = ui;
  const { view } = editor;
  await editor.perform('Recognising', (job) =>
    applicationsFor({ editor, view, document: view.document, job }),
  );
  const table = fieldTable(ui);
  return {
    title: 'Structure',
    width: Infinity,
    table,
    previewRows: 1,
    preview: () => (table.chosen ? [fieldFooter(table.chosen.field, ui)] : []),
  };
}
