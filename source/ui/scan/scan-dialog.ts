import { quoteWord } from '../../commands/core/grammar/words.js';
import type { FindList } from '../../commands/scan/find-list.js';
import { findListOf } from '../../commands/scan/state.js';
import { HexinkError } from '../../engine/base/errors.js';
import { rangeAt } from '../../engine/base/range.js';
import { counted } from '../../engine/base/text/format.js';
import { selectionOf } from '../../engine/document/selection.js';
import type { Find } from '../../engine/scan/find.js';
import type { Line } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import type { Action, DialogSpec } from '../core/widgets/dialog.js';
import { offsetColumn } from '../core/widgets/offset-column.js';
import { Table } from '../core/widgets/table.js';

const ENDINGS = { complete: '', limited: '; there may be more', stopped: ' when the scan was stopped' };

function statusOf({ finds, state, job, remarks }: FindList): Line[] {
  const ending =
    state === 'running' ? ` so far, at ${Math.floor((job?.progress ?? 0) * 100)}%` : ENDINGS[state];
  const more = remarks.length > 1 ? `(1 of ${remarks.length}) ` : '';
  return [
    { text: counted(finds.length, 'find') + ending, style: 'muted' },
    ...(remarks[0] ? [{ text: more + remarks[0], style: 'warning' } as const] : []),
  ];
}

/** Closing it stops the scan, unless that is to do something with a find. */
export function scanDialog(ui: Ui): DialogSpec {
  const { editor } = ui;
  const { view } = editor;
  const { document } = view;
  const list = findListOf(document);
  const table = new Table<Find>({
    columns: [
      offsetColumn(editor, ({ offset }) => offset),
      {
        title: 'Bytes',
        width: Math.max(6, String(document.size).length),
        align: 'right',
        text: ({ size }) => String(size),
        sortKey: ({ size }) => size,
      },
      { title: 'Format', width: 12, text: ({ format }) => format },
      { title: 'Description', width: 16, grow: 1, text: ({ description }) => description },
    ],
    count: () => list.finds.length,
    row: (index) => list.finds[index]!,
    empty: () => (list.state === 'running' ? 'Scanning…' : 'No file or compressed stream was found'),
  });
  let goesOn = false;

  const action = (label: string, key: string | undefined, lines: (find: Find) => string[]): Action => ({
    label,
    key,
    async run() {
      await list.started;
      const find = table.current;
      if (!find) throw new HexinkError('nothing has been found');
      goesOn = true;
      await ui.run(...lines(find));
    },
  });
  const addressOf = ({ offset }: Find): bigint => document.addresses.toAddress(offset);
  const select = (find: Find): string => `select ${addressOf(find)}..${addressOf(find) + find.size}`;
  const goTo = (find: Find): string => `goto ${addressOf(find)}`;
  const apply = (find: Find): string[] => {
    if (!find.template) throw new HexinkError(`there is no template for ${find.format}`);
    return [goTo(find), `template-apply ${quoteWord(find.template.name)} ${addressOf(find)}`];
  };

  list.refresh(editor);
  table.cursor = list.cursor;
  return {
    title: 'Scan',
    width: Infinity,
    placement: 'under',
    place: () => table.current && selectionOf(rangeAt(table.current.offset, table.current.size)),
    preview: () => statusOf(list),
    table,
    tableRows: Math.max(8, view.rows >> 1),
    actions: [
      action('Go to', undefined, (find) => [goTo(find)]),
      action('Select', 'r', (find) => [select(find)]),
      action('Template', 't', apply),
      action('Open', 'o', (find) => [select(find), `open-inside ${find.packing ?? 'none'}`]),
      action('Write out', 'w', (find) => [select(find), 'write-selection-dialog']),
    ],
    onClose() {
      list.cursor = table.cursor;
      if (!goesOn) list.job?.cancel();
    },
  };
}
