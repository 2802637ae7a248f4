import type { Command } from '../core/command.js';
import { addressCommands } from './address-commands.js';
import { patchCommands } from './patch-commands.js';

export const codeCommands: readonly Command[] = [...addressCommands, ...patchCommands];
