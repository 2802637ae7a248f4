import type { Command } from '../core/command.js';
import { editCommands } from './edit-commands.js';
import { movementCommands } from './movement-commands.js';
import { selectCommands } from './select-commands.js';

export const documentCommands: readonly Command[] = [...editCommands, ...selectCommands, ...movementCommands];
