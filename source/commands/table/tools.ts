import type { Command } from '../command.js';

export const toolCommands: readonly Command[] = [];
