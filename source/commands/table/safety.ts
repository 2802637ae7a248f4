import type { Command } from '../command.js';

export const safetyCommands: readonly Command[] = [];

export function protectDocument(): void {}
