import type { Command } from '../core/command.js';
import { codePageCommands } from './code-page-commands.js';
import { settingsCommands } from './settings-commands.js';
import { settingsSaveCommand } from './settings-save-command.js';
import { terminalCommands } from './terminal-commands.js';

export const screenCommands: readonly Command[] = [
  ...codePageCommands,
  ...settingsCommands,
  settingsSaveCommand,
  ...terminalCommands,
];
