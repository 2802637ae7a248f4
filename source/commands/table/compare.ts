import type { Command } from '../command.js';

export const compareCommands: readonly Command[] = [];
