import { defineCommand, type Command } from '../core/command.js';
import { settingsFileOf } from './state.js';

export const settingsSaveCommand: Command = defineCommand({
  name: 'settings-save',
  menu: 'View',
  summary: 'Write the changed settings to the settings file, keeping its comments',
  requires: [
    (editor) =>
      settingsFileOf(editor).path ? undefined : 'an editor inside another program has no settings file',
  ],
  run: async ({ editor, job }) => (await import('./save-settings.js')).saveSettings(editor, job),
});
