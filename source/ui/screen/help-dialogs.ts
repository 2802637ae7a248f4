import { configFolder, stateFolder } from '../../engine/base/io/folders.js';
import { VERSION } from '../../engine/base/version.js';
import { describeKeymap, type KeyEntry } from '../../keymap/describe-keymap.js';
import { keyLabel } from '../../keymap/key-name.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { note, textDialog } from '../core/widgets/message-dialogs.js';
import { Table } from '../core/widgets/table.js';
import { TextField } from '../core/widgets/text-field.js';
import { titleOf } from './command-words.js';

interface Row {
  readonly subject: string;
  readonly keys: string;
  readonly title: string;
  /** Shown in full under the filter. */
  readonly detail: string;
}

/** What the first screen has: a title, and the command lines whose first keys it shows. */
const BASICS: readonly (readonly [title: string, ...lines: string[]])[] = [
  ['Move', 'left', 'down', 'up', 'right'],
  ['Move by a word', 'vim-move word', 'vim-move word-back', 'vim-move word-end'],
  ['Move by a screen', 'screen-up', 'screen-down'],
  ['Start and end of the file', 'file-start', 'file-end'],
  ['Go to an offset', 'goto-dialog'],
  ['Switch between hex and text', 'pane'],
  ['Select by moving, or by numbers', 'select-mode', 'select-dialog'],
  ['Find, next hit, replace', 'search-dialog', 'find-next', 'replace-dialog'],
  ['Copy, cut, paste', 'copy', 'cut', 'paste'],
  ['Replace a byte, put, repeat', 'vim-replace <byte>', 'vim-put after', 'vim-repeat'],
  ['Fill; XOR, add or shift', 'fill-dialog', 'modify-dialog'],
  ['Undo, redo', 'undo', 'redo'],
  ['Insert or overwrite', 'insert-mode'],
  ['Insert, append, overwrite', 'mode insert', 'mode append', 'mode overwrite'],
  ['Save, open, quit', 'save', 'open-dialog', 'quit'],
  ['Structure, data inspector', 'structure', 'inspector'],
];

/** A row is left out if the keymap lacks one of its keys. */
function basicRows({ keymap, commandModes }: Ui): Row[] {
  return BASICS.flatMap(([title, ...lines]) => {
    const found = lines.flatMap((line) => keymap.keysFor(line, commandModes)[0] ?? []);
    if (found.length < lines.length) return [];
    const keys = found.map(keyLabel).join('  ');
    return { subject: 'Basics', keys, title, detail: '' };
  });
}

function rowOf({ command, keys, meaning, line }: KeyEntry): Row {
  const title = command.keysOnly ? meaning : titleOf(command.name) + meaning.slice(command.summary.length);
  return { subject: command.menu, keys: keys.join(', '), title, detail: `${meaning}  :${line}` };
}

export function helpDialog(ui: Ui): DialogSpec {
  const entries = describeKeymap(ui.keymap, ui.commandModes, ui.editor.commands);
  const moves = ui.editor.commands.all.flatMap((command) =>
    command.menu === 'Go' ? entries.filter((entry) => entry.command === command) : [],
  );
  const all = [...basicRows(ui), ...[...new Set([...moves, ...entries])].map(rowOf)];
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
      { title: 'Keys', width: 22, grow: 1, text: ({ keys }) => keys, style: () => 'key' },
      { title: 'Does', width: 38, grow: 2, text: ({ title }) => title },
    ],
    count: () => rows.length,
    row: (index) => rows[index]!,
  });
  const typing = ui.keymap.isModal
    ? 'These are the keys of normal mode.'
    : 'Type 0-9 a-f in the hex pane, anything in the text pane. Other letters are keys in the hex pane only.';
  return {
    title: 'Help',
    width: 100,
    text: `${typing} ${ui.keyFor('palette')} finds every command.`,
    fields: [filter],
    filters: true,
    preview: (width) => note(table.current?.detail, width),
    previewRows: 2,
    table,
    onChange() {
      const wanted = filter.value.toLowerCase();
      rows = all.filter(
        (row) => (!wanted || row.detail) && Object.values(row).join(' ').toLowerCase().includes(wanted),
      );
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
