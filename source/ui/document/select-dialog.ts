import { parseInteger } from '../../commands/core/grammar/number.js';
import { parseOffset, parseRange, scopeOf } from '../../commands/core/grammar/offset.js';
import { lengthOf } from '../../engine/base/range.js';
import { counted } from '../../engine/base/text/format.js';
import { radixOf } from '../core/panes/numbers.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { ChoiceField } from '../core/widgets/fields.js';
import { integerReading, offsetReading, rangeReading } from '../core/widgets/readings.js';
import { TextField } from '../core/widgets/text-field.js';

function newForm(ui: Ui): Record<'range' | 'start' | 'columns' | 'rows', TextField> & { shape: ChoiceField } {
  const shape = new ChoiceField({ label: 'Shape', choices: ['range', 'rectangle'] });
  const visible = (): boolean => shape.value === 'rectangle';
  return {
    range: new TextField({
      label: 'Range',
      placeholder: 'A..B, A..=B, A:LENGTH, A.. or all',
      reading: rangeReading(ui),
      history: ui.history('select'),
      visible: () => !visible(),
    }),
    shape,
    start: new TextField({ label: 'Start', value: '.', reading: offsetReading(ui), visible }),
    columns: new TextField({ label: 'Columns', placeholder: 'decimal', reading: integerReading, visible }),
    rows: new TextField({
      label: 'Rows',
      placeholder: 'decimal',
      reading: integerReading,
      inline: true,
      visible,
    }),
  };
}

export function selectDialog(ui: Ui): DialogSpec {
  const { view } = ui.editor;
  const { addresses } = view.document;
  const { range, shape, start, columns, rows } = ui.keptForm(newForm);

  const read = (): { line: string; size: bigint } => {
    if (shape.value === 'range') {
      const span = parseRange(range.value, radixOf(ui))(scopeOf(view));
      const address = addresses.toAddress(span.start);
      const end = span.end > span.start ? addresses.toAddress(span.end - 1n) + 1n : address;
      return { line: `select ${address}..${end}`, size: lengthOf(span) };
    }
    const address = addresses.toAddress(parseOffset(start.value, radixOf(ui))(scopeOf(view)));
    const [across, down] = [parseInteger(columns.value), parseInteger(rows.value)];
    return { line: `select-block ${address} ${across} ${down}`, size: across * down };
  };

  return {
    title: 'Select',
    fields: [range, shape, start, columns, rows],
    previewRows: 1,
    preview() {
      if (shape.value === 'range' ? !range.value : !columns.value || !rows.value) return [];
      return [[{ text: 'Selects ', style: 'muted' }, counted(read().size, 'byte')]];
    },
    actions: [{ label: 'Select', run: () => ui.run(read().line) }],
  };
}
