import { applicationsFor } from '../../commands/templates/applying.js';
import { HexinkError } from '../../engine/base/errors.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { selectionOf } from '../../engine/document/selection.js';
import type { Key } from '../core/input/events.js';
import { lineOnBytes } from '../core/panes/chosen-bytes.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import type { AnyTable } from '../core/widgets/table.js';
import { fieldTable, type FieldTable } from './field-table.js';
import { fieldFooter } from './panel.js';

/** The keys that act on the selection act on the chosen row, as they do in the panel. */
function withKeysOnBytes(table: FieldTable, ui: Ui): AnyTable {
  const actOnRow = (key: Key): MaybePromise<boolean> => {
    const line = lineOnBytes(key, ui);
    if (!line) return false;
    return andThen(table.measureChosen(), (range) => {
      const selection = range && selectionOf(range);
      if (!selection) throw new HexinkError('the chosen row has no bytes');
      ui.editor.view.select(selection);
      return andThen(ui.run(line), () => true);
    });
  };
  return {
    get hints() {
      return table.hints;
    },
    paint: (canvas, theme, focused) => table.paint(canvas, theme, focused),
    handleKey: (key) => andThen(table.handleKey(key), (used) => used || actOnRow(key)),
    handleMouse: (mouse) => table.handleMouse(mouse),
  };
}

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
    table: withKeysOnBytes(table, ui),
    previewRows: 1,
    preview: () => (table.chosen ? [fieldFooter(table.chosen.field, ui)] : []),
  };
}
