import { defineCommand, dialogCommand, onScreen, type Command } from '../core/command.js';
import { optional } from '../core/parameters.js';
import { integerKind } from '../core/value-kinds.js';
import { DISASSEMBLY_PANEL, disassemblyOf } from './state.js';

const reading = (): Promise<typeof import('./reading.js')> => import('./reading.js');

export const disassemblyCommands: readonly Command[] = [
  defineCommand({
    name: 'disassembly',
    menu: 'Structure',
    summary: 'Show or hide the instructions around the caret',
    requires: [onScreen],
    async run({ editor }) {
      const panel = disassemblyOf(editor);
      if (!panel.isShown) (await import('../../engine/code/capstone.js')).capstone();
      panel.isShown = !panel.isShown;
      if (editor.focus === DISASSEMBLY_PANEL) editor.focus = undefined;
    },
  }),
  dialogCommand('arch-dialog', 'Tools', 'Choose the processor that the code is read for'),
  defineCommand({
    name: 'instructions',
    menu: 'Structure',
    summary: 'Print this many instructions from the caret on, else the selected ones or the one at the caret',
    parameters: { count: optional(integerKind('COUNT', 1, 2 ** 31)) },
    run: async (context, { count }) => (await reading()).answerInstructions(context, count),
  }),
  defineCommand({
    name: 'follow-branch',
    menu: 'Go',
    summary: 'Go to where the instruction at the caret branches or refers; jump-back returns',
    run: async (context) => (await reading()).followBranch(context),
  }),
];
