import type { Command } from '../command.js';

export const modifyCommands: readonly Command[] = [];
