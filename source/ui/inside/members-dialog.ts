import { membersAtCaret } from '../../commands/inside/members.js';
import { addressRange } from '../../engine/annotations/format.js';
import { lengthOf } from '../../engine/base/range.js';
import { counted, formatSize } from '../../engine/base/text/format.js';
import type { Member } from '../../engine/templates/members.js';
import type { Ui } from '../core/ui.js';
import type { Action, DialogSpec } from '../core/widgets/dialog.js';
import { offsetColumn } from '../core/widgets/offset-column.js';
import { Table } from '../core/widgets/table.js';
import { TextField } from '../core/widgets/text-field.js';

const MOST_LISTED = 100_000;

export async function membersDialog(ui: Ui): Promise<DialogSpec> {
  const { editor } = ui;
  const { view } = editor;
  const { document } = view;
  const all: Member[] = [];
  await editor.perform('members', (job) =>
    membersAtCaret({ editor, view, document, job }, (member) =>
      all.push(member) < MOST_LISTED ? undefined : 'stop',
    ),
  );
  let shown = all;
  const filter = new TextField({ label: 'Filter', placeholder: 'part of a name' });
  const table = new Table<Member>({
    columns: [
      offsetColumn(editor, ({ range }) => range.start),
      {
        title: 'Stored',
        width: 10,
        align: 'right',
        text: ({ range }) => formatSize(lengthOf(range)),
        sortKey: ({ range }) => lengthOf(range),
      },
      { title: 'Codec', width: 7, optional: true, text: ({ codec }) => codec ?? '' },
      { title: 'Name', width: 16, grow: 1, text: ({ name }) => name ?? '' },
    ],
    count: () => shown.length,
    row: (index) => shown[index]!,
    rowStyle: ({ refusal }) => (refusal ? 'muted' : undefined),
    empty: 'No member matches',
  });
  table.cursor = Math.max(
    0,
    all.findLastIndex(({ entry }) => entry.start <= view.caret),
  );

  const action = (label: string, lines: readonly string[], key?: string): Action => ({
    label,
    key,
    visible: () => shown.length > 0,
    run() {
      const { range, entry } = table.current!;
      const { start, end } = addressRange(range, document.addresses);
      const place =
        start < end ? `select ${start}..${end}` : `goto ${document.addresses.toAddress(entry.start)}`;
      return ui.run(place, ...lines);
    },
  });
  return {
    title:
      all.length < MOST_LISTED ? counted(all.length, 'member') : `The first ${counted(all.length, 'member')}`,
    width: 100,
    fields: [filter],
    table,
    filters: true,
    onChange() {
      const wanted = filter.value.trim().toLowerCase();
      shown = all.filter(({ name = '' }) => name.toLowerCase().includes(wanted));
      table.reset();
      table.cursor = 0;
    },
    actions: [action('Open', ['open-inside']), action('Select', [], 'ctrl+s')],
  };
}
