// The palette and the menu: two ways through the command table.
import { MENUS } from '../../commands/core/command.js';
import { HexinkError } from '../../engine/base/errors.js';
import { andThen } from '../../engine/base/maybe-promise.js';
import { keyLabel } from '../../keymap/key-name.js';
import type { Line } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { ChoiceField, type Field } from '../core/widgets/fields.js';
import { note } from '../core/widgets/message-dialogs.js';
import { Table, type Column } from '../core/widgets/table.js';
import { TextField } from '../core/widgets/text-field.js';
import { commandLineDialog } from './command-line-dialog.js';
import { isTypedOnly } from './command-words.js';
import { commandEntries, thingEntries, type Entry } from './entries.js';
import { ranked } from './ranking.js';

interface ListSpec {
  readonly title: string;
  readonly width: number;
  readonly field: Field;
  /** Those before the keys. */
  readonly columns: readonly Column<Entry>[];
  /** A row that stands above the explanation. */
  readonly heading?: () => Line;
  readonly choose: () => readonly Entry[];
}

function listDialog(ui: Ui, { title, width, field, columns, heading, choose }: ListSpec): DialogSpec {
  let entries = choose();
  const keysOf = ({ line }: Entry): string =>
    ui.keymap.keysFor(line, ui.commandModes).slice(0, 2).map(keyLabel).join(', ');
  const whyNot = (entry: Entry | undefined): string | undefined =>
    entry && ui.editor.whyUnavailable(entry.command);
  const table = new Table<Entry>({
    noHeader: true,
    empty: 'No command matches',
    columns: [
      ...columns,
      {
        title: 'Keys',
        width: 16,
        align: 'right',
        text: keysOf,
        style: (entry) => (whyNot(entry) ? undefined : 'key'),
      },
    ],
    count: () => entries.length,
    row: (index) => entries[index]!,
    rowStyle: (entry) => (whyNot(entry) ? 'muted' : undefined),
  });
  const run = (): unknown => {
    const entry = table.current;
    const reason = entry ? whyNot(entry) : 'no command matches';
    if (!entry || reason) throw new HexinkError(reason!);
    const { line, needsMore, startOn } = entry;
    if (needsMore) return ui.open(commandLineDialog(ui, `${line} `));
    return ui.guard(() => andThen(ui.run(line), () => startOn && ui.dialog?.startOn(startOn)));
  };
  return {
    title,
    width,
    fields: [field],
    filters: true,
    previewRows: heading ? 3 : 2,
    preview(room) {
      const reason = whyNot(table.current);
      return [
        ...(heading ? [heading()] : []),
        ...note(reason ? `Not now: ${reason}` : table.current?.summary, room),
      ];
    },
    table,
    tableRows: 24,
    actions: [{ label: 'Run', hidden: true, run }],
    onChange() {
      entries = choose();
      table.cursor = 0;
    },
  };
}

export function paletteDialog(ui: Ui): DialogSpec {
  const query = new TextField({
    label: '>',
    placeholder: 'what you want: xor, md5, bytes per row, or a command',
  });
  const all = commandEntries(ui.editor.commands);
  // An Enter too many must not run an edit.
  const harmlessFirst = all.toSorted((a, b) => Number(b.name === 'help') - Number(a.name === 'help'));
  const things = thingEntries(ui.editor.commands);
  return listDialog(ui, {
    title: 'Commands',
    width: 110,
    field: query,
    columns: [
      { title: 'Command', width: 22, text: ({ name }) => name },
      { title: 'Does', width: 10, grow: 1, spills: true, text: ({ summary }) => summary },
    ],
    choose: () => (query.value.trim() ? ranked([...all, ...things], query.value) : harmlessFirst),
  });
}

export function menuDialog(ui: Ui): DialogSpec {
  const subject = new ChoiceField({ label: 'Subject', choices: MENUS });
  const all = commandEntries(ui.editor.commands).filter(({ line }) => !isTypedOnly(line));
  const asksMore = ({ line, needsMore }: Entry): boolean => needsMore || line.endsWith('-dialog');
  return listDialog(ui, {
    title: 'Menu',
    width: 76,
    field: subject,
    columns: [
      { title: 'Does', width: 10, grow: 1, text: (entry) => entry.title + (asksMore(entry) ? '…' : '') },
    ],
    heading: () =>
      MENUS.flatMap((name) => [{ text: name, style: name === subject.value ? 'key' : 'muted' }, ' ']),
    choose: () => all.filter(({ command }) => command.menu === subject.value),
  });
}
