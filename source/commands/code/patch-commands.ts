import { HexinkError } from '../../engine/base/errors.js';
import { defineCommand, dialogCommand, writable, type Command } from '../core/command.js';
import { rest } from '../core/parameters.js';
import { textKind } from '../core/value-kinds.js';

const patching = (): Promise<typeof import('./patching.js')> => import('./patching.js');

export const patchCommands: readonly Command[] = [
  defineCommand({
    name: 'nop',
    menu: 'Edit',
    summary: 'Replace the instruction at the caret, or the selected ones, with no-ops',
    requires: [writable],
    run: async (context) => (await patching()).writeNoOps(context),
  }),
  dialogCommand('assemble-dialog', 'Edit', 'Type instructions in place of the one at the caret', [writable]),
  defineCommand({
    name: 'assemble',
    menu: 'Edit',
    summary: 'Replace the instruction at the caret, or the selected ones, with these; ; separates them',
    parameters: { words: rest(textKind('TEXT')) },
    requires: [writable],
    check({ words }) {
      if (!/[^\s;]/.test(words.join(''))) throw new HexinkError('TEXT is missing; usage: assemble TEXT');
    },
    run: async (context, { words }) => (await patching()).writeAssembled(context, words.join(' ')),
  }),
];
