import { PROCESSORS } from '../../engine/code/processors.js';
import { defineCommand, type Command } from '../core/command.js';
import { optional } from '../core/parameters.js';
import { choiceKind } from '../core/value-kinds.js';
import { processorOf } from './state.js';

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
];
