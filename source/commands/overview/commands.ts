import { defineCommand, onScreen, type Command } from '../core/command.js';
import { optional } from '../core/parameters.js';
import { choiceKind } from '../core/value-kinds.js';
import { overviewOf } from './state.js';

const jumps = (): Promise<typeof import('./jumps.js')> => import('./jumps.js');

export const overviewCommands: readonly Command[] = [
  defineCommand({
    name: 'histogram',
    menu: 'Tools',
    summary: 'Count each byte value in the selection, else in everything',
    run: async (context) => (await import('./histogram.js')).answerHistogram(context),
  }),
  defineCommand({
    name: 'overview',
    menu: 'View',
    summary: 'Show or hide the map of the whole file: entropy, kind of bytes and marks',
    immediate: true,
    parameters: { state: optional(choiceKind(['on', 'off'])) },
    requires: [onScreen],
    run({ editor }, { state }) {
      const overview = overviewOf(editor);
      overview.isShown = state ? state === 'on' : !overview.isShown;
      if (overview.isShown)
        editor.notify('More bar, more entropy. Marks: d difference, e edit, b bookmark, h hit');
    },
  }),
  defineCommand({
    name: 'overview-next',
    menu: 'Go',
    summary: 'Jump to the next row of the overview',
    run: async ({ editor, view }) =>
      (await jumps()).stepOverview(view, overviewOf(editor).rows ?? view.rows, true),
  }),
  defineCommand({
    name: 'overview-previous',
    menu: 'Go',
    summary: 'Jump to the previous row of the overview',
    run: async ({ editor, view }) =>
      (await jumps()).stepOverview(view, overviewOf(editor).rows ?? view.rows, false),
  }),
  defineCommand({
    name: 'run-next',
    menu: 'Go',
    summary: 'Jump forward past this run of equal bytes',
    run: async (context) => (await jumps()).skipRun(context, 'forward'),
  }),
  defineCommand({
    name: 'run-previous',
    menu: 'Go',
    summary: 'Jump back past this run of equal bytes',
    run: async (context) => (await jumps()).skipRun(context, 'backward'),
  }),
];
