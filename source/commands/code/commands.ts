import type { Command } from '../core/command.js';
import { addressCommands } from './address-commands.js';
import { disassemblyCommands } from './disassembly-commands.js';
import { patchCommands } from './patch-commands.js';

export const codeCommands: readonly Command[] = [
  ...disassemblyCommands,
  ...addressCommands,
  ...patchCommands,
];
