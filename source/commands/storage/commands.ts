import type { Command } from '../core/command.js';
import { recoveryCommands } from './recovery-commands.js';
import { saveCommands } from './save-commands.js';
import { sourceCommands } from './source-commands.js';
import { tabCommands } from './tab-commands.js';

export const storageCommands: readonly Command[] = [
  ...saveCommands,
  ...tabCommands,
  ...recoveryCommands,
  ...sourceCommands,
];
