import { configFolder, stateFolder } from '../../engine/base/io/folders.js';
import { VERSION } from '../../engine/base/version.js';
import { describeKeymap } from '../../keymap/describe-keymap.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { note, textDialog } from '../core/widgets/message-dialogs.js';
import { Table } from '../core/widgets/table.js';
import { TextField } from '../core/widgets/text-field.js';

interface Row {
  readonly subject: string;
  readonly keys: string;
  readonly meaning: string;
  readonly line: string;
}

export function helpDialog(ui: Ui): DialogSpec {
  const all = describeKeymap(ui.keymap, ui.commandModes, ui.editor.commands).map(
    ({ command, keys, meaning, line }): Row => ({
      subject: command.menu,
      keys: keys.join(', '),
      meaning,
      line,
    }),
  );
  let rows = all;
  const filter = new TextField({ label: 'Filter', placeholder: 'a key or a word' });
  const table = new Table<Row>({
    noHeader: true,
    empty: 'No key matches',
    columns: [
      {
        title: 'Subject',
        width: 9,
        optional: true,
        text: (row) => (rows[rows.indexOf(row) - 1]?.subject === row.subject ? '' : row.subject),
        style: () => 'strong',
      },
      { title: 'Keys', width: 18, text: ({ keys }) => keys, style: () => 'key' },
      { title: 'Does', width: 38, grow: 5, text: ({ meaning }) => meaning },
      { title: 'Command', width: 20, optional: true, text: ({ line }) => line, style: () => 'muted' },
    ],
    count: () => rows.length,
    row: (index) => rows[index]!,
  });
  const typing = ui.keymap.isModal
    ? 'These are the keys of normal mode.'
    : 'Type 0-9 a-f in the hex pane, anything in the text pane. Other letters are keys in the hex pane only.';
  return {
    title: 'Help',
    width: 130,
    text: `${typing} ${ui.keyFor('palette')} finds every command.`,
    fields: [filter],
    filters: true,
    preview: (width) => note(table.current?.meaning, width),
    previewRows: 2,
    table,
    onChange() {
      const wanted = filter.value.toLowerCase();
      rows = all.filter((row) => Object.values(row).join(' ').toLowerCase().includes(wanted));
      table.cursor = 0;
    },
  };
}

export function aboutDialog(): DialogSpec {
  const lines = [
    `hexink ${VERSION}, a terminal hex editor. MIT licence.`,
    '',
    `Settings: ${configFolder()}`,
    `State:    ${stateFolder()}`,
  ];
  return textDialog('About', lines.join('\n'));
}
