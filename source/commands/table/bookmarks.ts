import type { Command } from '../command.js';

export const bookmarkCommands: readonly Command[] = [];

export function rememberBookmarks(): void {}
