import type { Command } from '../command.js';

export const searchCommands: readonly Command[] = [];
