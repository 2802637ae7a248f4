import { PROCESSORS } from '../../engine/code/processors.js';
import { defineCommand, dialogCommand, type Command } from '../core/command.js';
import { parseMove } from '../core/grammar/expression.js';
import { optional, required } from '../core/parameters.js';
import { choiceKind, textKind } from '../core/value-kinds.js';
import { processorOf } from './state.js';

const going = (): Promise<typeof import('./going.js')> => import('./going.js');

export const addressCommands: readonly Command[] = [
  defineCommand({
    name: 'arch',
    menu: 'Tools',
    summary: 'Read the code as that of a processor, or with none as the file says',
    parameters: { processor: optional(choiceKind(PROCESSORS, 'PROCESSOR')) },
    run({ document }, { processor }) {
      processorOf(document).chosen = processor;
    },
  }),
  dialogCommand('symbol-dialog', 'Go', 'List the symbols of an executable, to go to one'),
  defineCommand({
    name: 'goto-symbol',
    menu: 'Go',
    summary: 'Go to a symbol of an executable',
    parameters: { name: required(textKind('NAME')) },
    run: async (context, { name }) => (await going()).goToSymbol(context, name),
  }),
  defineCommand({
    name: 'goto-address',
    menu: 'Go',
    summary: 'Go to the byte that is loaded at a virtual address',
    parameters: { address: required({ label: 'ADDRESS', parse: (text) => parseMove(text) }) },
    run: async (context, { address }) => (await going()).goToAddress(context, address),
  }),
];
