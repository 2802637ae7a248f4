import type { Command } from '../core/command.js';

export const codeCommands: readonly Command[] = [];
