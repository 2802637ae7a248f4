import type { Command } from '../command.js';

export const clipboardCommands: readonly Command[] = [];
