import { quoteWord } from '../../commands/core/grammar/words.js';
import { kebabCase } from '../../commands/core/parameters.js';
import { formatSetting, SETTING_NAMES, SETTINGS, type SettingName } from '../../commands/core/settings.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { note } from '../core/widgets/message-dialogs.js';
import { readingIfInteger } from '../core/widgets/readings.js';
import { Table } from '../core/widgets/table.js';

export function settingsDialog(ui: Ui): DialogSpec {
  const table = new Table<SettingName>({
    columns: [
      { title: 'Setting', width: 15, text: kebabCase },
      {
        title: 'Value',
        width: 12,
        grow: 1,
        text: (name) => formatSetting(ui.editor.settings[name]),
        style: () => 'accent',
        reading: readingIfInteger,
        edit: (name, text) => ui.run(`set ${kebabCase(name)} ${quoteWord(text)}`),
      },
      { title: 'Takes', width: 18, text: (name) => SETTINGS[name].kind.label, style: () => 'muted' },
    ],
    count: () => SETTING_NAMES.length,
    row: (index) => SETTING_NAMES[index]!,
  });
  const change = (): unknown => {
    const name = table.current!;
    const isList = /^[a-z|]+$/.test(SETTINGS[name].kind.label);
    return isList ? ui.run(`toggle ${kebabCase(name)}`) : table.edit(ui);
  };
  return {
    title: 'Settings',
    preview: (width) => note(SETTINGS[table.current!].summary, width),
    previewRows: 2,
    table,
    tableRows: SETTING_NAMES.length + 1,
    actions: [
      { label: 'Change', keepOpen: true, hidden: true, run: change },
      {
        label: 'Save for next time',
        key: 'ctrl+s',
        keepOpen: true,
        hidden: true,
        run: () => ui.run('settings-save'),
      },
    ],
  };
}
