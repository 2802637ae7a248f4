import type { Command } from '../command.js';

export const templateCommands: readonly Command[] = [];
