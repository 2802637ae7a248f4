import { HexinkError } from '../../engine/base/errors.js';
import { cellFormatOf, keepToShownPane } from '../core/caret-cell.js';
import { defineCommand, dialogCommand, type Command } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { kebabCase, optional, required } from '../core/parameters.js';
import {
  checkSettings,
  formatSetting,
  SETTING,
  SETTINGS,
  type SettingName,
  type Settings,
} from '../core/settings.js';
import { bigintKind, anyTextKind } from '../core/value-kinds.js';
import { settingsFileOf } from './state.js';

export function changeSetting(editor: Editor, name: SettingName, value: Settings[SettingName]): void {
  const settings = checkSettings({ ...editor.settings, [name]: value });
  editor.frontend.screen?.adopt(settings);
  const regroups = [editor.settings, settings].some((each) => !cellFormatOf(each).isPlain);
  editor.settings = settings;
  settingsFileOf(editor).changed.add(name);
  for (const view of editor.views) {
    keepToShownPane(view, settings);
    // The digits typed so far would count for something else in a cell of another shape.
    if (regroups) view.digit = 0;
  }
  // On screen the layout sets the row width. In batch mode `down` and `select-block` need it set here.
  if (name !== 'width' || editor.frontend.screen) return;
  for (const view of editor.views) view.resize(typeof value === 'number' ? value : 16, view.rows);
}

function stepCommand(name: string, summary: string, setting: 'width' | 'group', step: number): Command {
  return defineCommand({
    name,
    menu: 'View',
    summary,
    immediate: true,
    run({ editor, view }) {
      const value = (setting === 'width' ? view.columns : editor.settings.group) + step;
      changeSetting(editor, setting, SETTINGS[setting].kind.parse(String(value)));
    },
  });
}

export const settingsCommands: readonly Command[] = [
  dialogCommand('settings-dialog', 'View', 'Change the view settings'),
  defineCommand({
    name: 'set',
    menu: 'View',
    summary: 'Change a setting for this run, or print it',
    immediate: true,
    parameters: { name: required(SETTING), text: optional(anyTextKind('VALUE')) },
    check: ({ name, text }) => void (text === undefined || SETTINGS[name].kind.parse(text)),
    run({ editor }, { name, text }) {
      if (text !== undefined) return changeSetting(editor, name, SETTINGS[name].kind.parse(text));
      editor.answer(formatSetting(editor.settings[name]), {
        name: kebabCase(name),
        value: editor.settings[name],
      });
    },
  }),
  defineCommand({
    name: 'toggle',
    menu: 'View',
    summary: 'Give a setting its next value',
    immediate: true,
    parameters: { name: required(SETTING) },
    run({ editor }, { name }) {
      const { kind } = SETTINGS[name];
      const values = kind.complete?.('');
      if (!values) throw new HexinkError(`${kebabCase(name)} has no list of values; use set`);
      const next = values[(values.indexOf(formatSetting(editor.settings[name])) + 1) % values.length]!;
      changeSetting(editor, name, kind.parse(next));
    },
  }),
  stepCommand('wider', 'One more byte a row', 'width', 1),
  stepCommand('narrower', 'One byte fewer a row', 'width', -1),
  stepCommand('group-more', 'One more byte a group', 'group', 1),
  stepCommand('group-fewer', 'One byte fewer a group', 'group', -1),
  defineCommand({
    name: 'base',
    menu: 'View',
    summary: 'Show and read offsets as addresses from this base; with none, as they are',
    parameters: { address: optional(bigintKind('ADDRESS')) },
    run: ({ document }, { address }) => document.setBase(address),
  }),
];
