import { STRUCTURE_PANEL } from '../../commands/templates/state.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { counted } from '../../engine/base/text/format.js';
import { descriptionOf, typeNameOf } from '../../engine/templates/describe.js';
import type { Field } from '../../engine/templates/model/field.js';
import { pathOf } from '../../engine/templates/path-of.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import { paintLine, type Line } from '../core/cells/line.js';
import type { Hint, Panel } from '../core/feature.js';
import type { Key } from '../core/input/events.js';
import { lineOnBytes, passToKeymap } from '../core/panes/chosen-bytes.js';
import type { Ui } from '../core/ui.js';
import { wrongChecksums } from './checksum-watch.js';
import { fieldTable, type FieldTable } from './field-table.js';
import { shownDescription } from './without-waiting.js';

/** With fewer rows than this, all go to the fields. */
const ROWS_FOR_A_FOOTER = 8;

/** What a narrow panel has no columns for. */
export function fieldFooter(field: Field, ui: Ui): Line {
  const { problem, isWarning, checksum } = shownDescription(field, ui);
  const cure = checksum === 'wrong' && !isWarning ? `; ${ui.keyFor('fix-checksums')} mends it` : '';
  if (problem) return { text: problem + cure, style: isWarning ? 'warning' : 'error' };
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

export function fieldSummary(field: Field, ui: Ui): string {
  const { text, problem } = shownDescription(field, ui);
  // The end of a long path says the most, and leaves room for the value.
  const path = pathOf(field).replace(/^.{3,}?\.(.{1,28})$/s, (whole, end) =>
    whole.length > 30 ? `…${end}` : whole,
  );
  return `${path}${text && ` = ${text}`}${problem ? ` (${problem})` : ''}`;
}

const keyHint = (line: string, meaning: string, ui: Ui): Hint => [
  ui.keymap.keysFor(line, ui.modes)[0] ?? `:${line}`,
  meaning,
];

/** What is left to do after an edit. These keys work in the panel as they do in the bytes. */
function finishingHints(ui: Ui): Hint[] {
  const { document } = ui.editor.view;
  const wrong = wrongChecksums(document, ui);
  return [
    ...(wrong ? [keyHint('fix-checksums', 'Fix checksums', ui)] : []),
    ...(document.modified && (!wrong || wrong === 'perhaps') ? [keyHint('save', 'Save', ui)] : []),
  ];
}

/** A key that may lead to a command on the selection waits until the row's bytes are known. */
function passOn(key: Key, table: FieldTable, ui: Ui): MaybePromise<false> {
  const line = ui.keymap.resolve([], key.name, ui.modes);
  const needsBytes = line === 'palette' || line === 'menu' || line === 'command-line' || lineOnBytes(key, ui);
  return andThen(needsBytes ? table.measureChosen() : undefined, () => passToKeymap(key, ui));
}

export function structurePanel(ui: Ui): Panel {
  const table = fieldTable(ui);
  const { all } = appliedTemplates(ui.editor.view.document);
  return {
    name: STRUCTURE_PANEL,
    get title() {
      const field = ui.editor.focus === STRUCTURE_PANEL ? table.chosen?.field : undefined;
      if (field?.parent) return fieldSummary(field, ui);
      return all.length === 1 ? all[0]!.entry.description : counted(all.length, 'template');
    },
    width: 39,
    height: 16,
    get hints() {
      return [...finishingHints(ui), ...table.hints.toSpliced(3, 0, keyHint('copy', 'Copy', ui))];
    },
    chosenRange: () => table.chosenRange(),
    paint(canvas, focused) {
      const { width, height } = canvas;
      const footer = height >= ROWS_FOR_A_FOOTER ? 1 : 0;
      table.paint(canvas.part({ x: 0, y: 0, width, height: height - footer }), ui.theme, focused);
      const field = footer ? table.chosen?.field : undefined;
      if (field) paintLine(canvas, 0, height - 1, fieldFooter(field, ui), ui.theme);
    },
    handleKey: (key) => andThen(table.handleKey(key), (used) => used || passOn(key, table, ui)),
    handleMouse: (mouse) => void table.handleMouse(mouse),
  };
}
