import { MIN_LENGTH } from '../../commands/strings/commands.js';
import { type ListQuery } from '../../commands/strings/run-list.js';
import { runListOf } from '../../commands/strings/state.js';
import { addressRange } from '../../engine/annotations/format.js';
import { HexinkError } from '../../engine/base/errors.js';
import { lengthOf } from '../../engine/base/range.js';
import { counted } from '../../engine/base/text/format.js';
import { selectionOf } from '../../engine/document/selection.js';
import type { Run } from '../../engine/strings/runs.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { offsetColumn } from '../core/widgets/offset-column.js';
import { Table } from '../core/widgets/table.js';
import { formOf } from './state.js';

export function stringsDialog(ui: Ui): DialogSpec {
  const { editor } = ui;
  const { view } = editor;
  const { document } = view;
  const [form, list] = [formOf(document), runListOf(document)];
  const query = (): ListQuery => ({
    least: MIN_LENGTH.parse(form.length.value),
    encoding: form.encoding.value,
    filter: form.filter.value,
  });
  const scan = (): void => {
    try {
      list.show(editor, query());
    } catch {
      // The preview says what is wrong with the length, and the last list stays.
    }
  };
  const table = new Table<Run>({
    columns: [
      offsetColumn(editor, ({ range }) => range.start),
      {
        title: 'Bytes',
        width: 7,
        align: 'right',
        optional: true,
        text: ({ range }) => String(lengthOf(range)),
        sortKey: ({ range }) => lengthOf(range),
      },
      { title: 'Text', width: 16, grow: 1, text: ({ text }) => text.replaceAll('\t', ' ') },
    ],
    count: () => list.runs.length,
    row: (index) => list.runs[index]!,
    empty: () => (list.job ? 'Scanning…' : 'No run fits. Try a lower length, or another encoding'),
  });
  const status = (): string => {
    const runs = counted(list.runs.length, 'run');
    if (list.job) return `${runs} so far, at ${Math.floor((list.job.progress ?? 0) * 100)}%`;
    return list.isCutShort ? `The first ${runs}; a filter looks through all` : runs;
  };
  const select = async (): Promise<void> => {
    await list.started;
    if (!table.current) throw new HexinkError('there is no run to go to');
    const { start, end } = addressRange(table.current.range, document.addresses);
    await ui.run(`select ${start}..${end}`);
  };

  scan();
  table.cursor = form.cursor;
  return {
    title: 'Strings',
    width: Infinity,
    placement: 'under',
    place: () => table.current && selectionOf(table.current.range),
    tableRows: Math.max(10, view.rows >> 1),
    fields: [form.filter, form.length, form.encoding],
    previewRows: 1,
    preview() {
      query();
      return [{ text: status(), style: 'muted' }];
    },
    table,
    filters: true,
    actions: [{ label: 'Go to', hidden: true, run: select }],
    onChange() {
      scan();
      table.reset();
      table.cursor = 0;
    },
    onClose() {
      form.cursor = table.cursor;
      list.job?.cancel();
    },
  };
}
