import { HexinkError } from '../../engine/base/errors.js';
import { defineCommand, dialogCommand, type Command } from '../core/command.js';
import { PRINT_PARAMETERS } from './parameters.js';

export const printCommands: readonly Command[] = [
  dialogCommand('print-dialog', 'File', 'Print to a file or a printer'),
  defineCommand({
    name: 'print',
    menu: 'File',
    summary: 'Write the rows on numbered pages, as text, HTML or PDF',
    parameters: PRINT_PARAMETERS,
    check({ path, pipe }) {
      if (path !== undefined && pipe !== undefined) throw new HexinkError('give a PATH or --pipe, not both');
      if (pipe?.trim() === '') throw new HexinkError('--pipe needs a command');
    },
    run: async (context, args) => (await import('./print.js')).runPrint(context, args),
  }),
];
