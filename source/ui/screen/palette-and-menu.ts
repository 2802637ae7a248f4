// The palette and the menu: two ways through the command table.
import fuzzysort from 'fuzzysort';
import { MENUS, type Command } from '../../commands/core/command.js';
import { kebabCase } from '../../commands/core/parameters.js';
import { SETTING_NAMES, SETTINGS } from '../../commands/core/settings.js';
import { HexinkError } from '../../engine/base/errors.js';
import { keyLabel } from '../../keymap/key-name.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { ChoiceField, type Field } from '../core/widgets/fields.js';
import { note } from '../core/widgets/message-dialogs.js';
import { Table } from '../core/widgets/table.js';
import { TextField } from '../core/widgets/text-field.js';
import { commandLineDialog } from './command-line-dialog.js';

interface Entry {
  readonly command: Command;
  readonly line: string;
  readonly summary: string;
  /** Choosing it opens the command line, for the rest to be typed. */
  readonly needsMore: boolean;
}

function entriesOf({ editor: { commands } }: Ui): Entry[] {
  const plain = commands.all.map((command) => {
    const needsMore = Object.values(command.parameters ?? {}).some(({ form }) => form === 'required');
    return { command, line: command.name, summary: command.summary, needsMore };
  });
  const settings = SETTING_NAMES.map((name) => {
    return {
      command: commands.get('set'),
      line: `set ${kebabCase(name)}`,
      summary: SETTINGS[name].summary,
      needsMore: true,
    };
  });
  return [...plain, ...settings];
}

function listDialog(
  ui: Ui,
  title: string,
  field: Field,
  choose: (all: readonly Entry[]) => readonly Entry[],
): DialogSpec {
  const all = entriesOf(ui);
  let entries = choose(all);
  const keysOf = ({ line }: Entry): string =>
    ui.keymap.keysFor(line, ui.commandModes).slice(0, 2).map(keyLabel).join(', ');
  const whyNot = (entry: Entry | undefined): string | undefined =>
    entry && ui.editor.whyUnavailable(entry.command);
  const table = new Table<Entry>({
    noHeader: true,
    empty: 'No command matches',
    columns: [
      { title: 'Command', width: 19, text: ({ line }) => line },
      { title: 'Does', width: 10, grow: 1, spills: true, text: ({ summary }) => summary },
      {
        title: 'Keys',
        width: 13,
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
    return entry.needsMore
      ? ui.open(commandLineDialog(ui, `${entry.line} `))
      : ui.guard(() => ui.run(entry.line));
  };
  return {
    title,
    width: 110,
    fields: [field],
    filters: true,
    previewRows: 2,
    preview(width) {
      const reason = whyNot(table.current);
      return note(reason ? `Not now: ${reason}` : table.current?.summary, width);
    },
    table,
    tableRows: 24,
    actions: [{ label: 'Run', hidden: true, run }],
    onChange() {
      entries = choose(all);
      table.cursor = 0;
    },
  };
}

export function paletteDialog(ui: Ui): DialogSpec {
  const query = new TextField({
    label: '>',
    placeholder: 'type a few letters of a command or of what it does',
  });
  return listDialog(ui, 'Commands', query, (all) => {
    const wanted = query.value.trim().toLowerCase();
    if (!wanted) return all;
    const name = wanted.replace(/\s+/g, '-');
    // A match in the name counts for more than one in the summary, and the exact name for most.
    const score = (entry: Entry): number => {
      if (entry.line === name || entry.line === wanted) return 3;
      const inName = fuzzysort.single(wanted, entry.line)?.score ?? 0;
      const inSummary = fuzzysort.single(wanted, `${entry.line} ${entry.summary}`)?.score ?? 0;
      return Math.max(inName * 1.2, inSummary > 0.3 ? inSummary : 0);
    };
    const scored = all.map((entry) => ({ entry, score: score(entry) })).filter((each) => each.score > 0);
    return scored.sort((a, b) => b.score - a.score).map(({ entry }) => entry);
  });
}

export function menuDialog(ui: Ui): DialogSpec {
  const subject = new ChoiceField({ label: 'Subject', choices: MENUS });
  return listDialog(ui, 'Menu', subject, (all) =>
    all.filter(({ command }) => command.menu === subject.value),
  );
}
