import { defineCommand, dialogCommand, type Command } from '../core/command.js';
import { option, required } from '../core/parameters.js';
import { integerKind, pathKind, textKind } from '../core/value-kinds.js';

const scanning = (): Promise<typeof import('./scanning.js')> => import('./scanning.js');

/** The subcommand has them too. */
export const SCAN_FLAGS = {
  depth: option(integerKind('N', 0, 2 ** 31), 'Scan decoded streams too, so many deep (default 0)'),
  extract: option(pathKind('FOLDER'), 'Write each find there, and the content of each stream'),
};

export const scanCommands: readonly Command[] = [
  dialogCommand('scan-dialog', 'Tools', 'Browse the files and compressed streams in the data'),
  defineCommand({
    name: 'scan',
    menu: 'Tools',
    summary: 'List the files and compressed streams in the selection, or else in everything',
    parameters: SCAN_FLAGS,
    run: async (context, flags) => (await scanning()).answerFinds(context, flags),
  }),
  defineCommand({
    name: 'scan-select',
    menu: 'Tools',
    summary: 'Select what a scan finds: the Nth find, or the first of a format',
    parameters: { which: required(textKind('N|FORMAT')) },
    run: async (context, { which }) => (await scanning()).selectFind(context, which),
  }),
];
