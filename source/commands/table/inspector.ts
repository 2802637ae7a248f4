import type { Command } from '../command.js';

export const inspectorCommands: readonly Command[] = [];
