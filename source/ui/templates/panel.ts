import { STRUCTURE_PANEL } from '../../commands/templates/state.js';
import { counted } from '../../engine/base/text/format.js';
import { descriptionOf, typeNameOf } from '../../engine/templates/describe.js';
import type { Field } from '../../engine/templates/fields/field.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import { paintLine, type Line } from '../core/cells/line.js';
import type { Panel } from '../core/feature.js';
import type { Ui } from '../core/ui.js';
import { fieldTable } from './field-table.js';
import { shownDescription } from './without-waiting.js';

/** With fewer rows than this, all go to the fields. */
const ROWS_FOR_A_FOOTER = 8;

/** What a narrow panel has no columns for. */
export function fieldFooter(field: Field, ui: Ui): Line {
  const { problem, checksum } = shownDescription(field, ui);
  const cure = checksum === 'wrong' ? `; ${ui.keyFor('fix-checksums')} mends it` : '';
  if (problem) return { text: problem + cure, style: 'error' };
  const { knownSize, shape, littleEndian } = field;
  const facts = [
    descriptionOf(field),
    typeNameOf(field),
    knownSize !== undefined && counted(knownSize, 'byte'),
    shape === 'leaf' &&
      field.type?.kind === 'integer' &&
      field.size > 1 &&
      (littleEndian ? 'little-endian' : 'big-endian'),
  ];
  return { text: facts.filter(Boolean).join(' · '), style: 'muted' };
}

export function structurePanel(ui: Ui): Panel {
  const table = fieldTable(ui);
  const { all } = appliedTemplates(ui.editor.view.document);
  return {
    name: STRUCTURE_PANEL,
    title: all.length === 1 ? all[0]!.entry.description : counted(all.length, 'template'),
    width: 39,
    height: 16,
    hints: table.hints,
    paint(canvas, focused) {
      const { width, height } = canvas;
      const footer = height >= ROWS_FOR_A_FOOTER ? 1 : 0;
      table.paint(canvas.part({ x: 0, y: 0, width, height: height - footer }), ui.theme, focused);
      const field = footer ? table.chosen?.field : undefined;
      if (field) paintLine(canvas, 0, height - 1, fieldFooter(field, ui), ui.theme);
    },
    handleKey: (key) => table.handleKey(key),
    handleMouse: (mouse) => void table.handleMouse(mouse),
  };
}
