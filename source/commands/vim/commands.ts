import { andThen } from '../../engine/base/maybe-promise.js';
import { defineCommand, resizable, writable, type Command, type Context } from '../core/command.js';
import { option, optional, required, toggle } from '../core/parameters.js';
import { choiceKind, integerKind, textKind } from '../core/value-kinds.js';
import { settleOnCell } from './characters.js';
import { COUNT_LIMIT } from './command-kinds.js';
import { BYTE, MOTION_NAMES, SCROLLS, SELECTINGS, TYPING_PLACES } from './names.js';
import type { OperatorArguments } from './operators.js';
import { vimOf } from './state.js';

const COUNT = integerKind('N', 1, COUNT_LIMIT);
const MOTION = textKind('MOTION');
const COMMAND = textKind('COMMAND');
const times = option(COUNT, 'The count');

const moving = (): Promise<typeof import('./moving.js')> => import('./moving.js');
const operators = (): Promise<typeof import('./operators.js')> => import('./operators.js');
const typing = (): Promise<typeof import('./typing.js')> => import('./typing.js');
const counting = (): Promise<typeof import('./counting.js')> => import('./counting.js');

const operatorCommand = (name: string, summary: string, work: 'remove' | 'change' | 'yank'): Command =>
  defineCommand({
    name,
    menu: 'Edit',
    summary,
    parameters: { motion: optional(MOTION), times, rows: toggle('Take the whole rows of the selection') },
    requires: { yank: [], change: [writable], remove: [writable, resizable] }[work],
    resizes: true,
    run: async (context: Context, args: OperatorArguments) => (await operators())[work](context, args),
  });

const historyCommand = (direction: 'undo' | 'redo', summary: string): Command =>
  defineCommand({
    name: `vim-${direction}`,
    menu: 'Edit',
    summary,
    parameters: { times },
    run: async (context, { times }) => (await import('./undoing.js')).undoOrRedo(context, direction, times),
  });

const commands: readonly Command[] = [
  defineCommand({
    name: 'with-count',
    menu: 'Edit',
    summary: 'Run a command so many times, as one undo step',
    parameters: { count: required(COUNT), line: required(COMMAND) },
    async run(context, { count, line }) {
      const { parseInner, repeatCommand } = await counting();
      await repeatCommand(context, parseInner(context, line), count);
    },
  }),
  defineCommand({
    name: 'with-motion',
    menu: 'Edit',
    summary: 'Run a command on the bytes that a motion passes over',
    parameters: { motion: required(MOTION), line: required(COMMAND), times },
    run: async (context, { motion, line, times }) =>
      (await operators()).runOnMotion(context, motion, (await counting()).parseInner(context, line), times),
  }),
  defineCommand({
    name: 'refuse',
    menu: 'Help',
    summary: 'Do nothing, and say why',
    parameters: { reason: required(textKind('REASON')), motion: optional(textKind('TYPED')) },
    run: ({ editor }, { reason }) => editor.notify(reason, 'warning'),
  }),
  defineCommand({
    name: 'vim-record',
    menu: 'Help',
    summary: "Take the keys of vim's recording, and say that there are no macros",
    run({ editor }) {
      const vim = vimOf(editor);
      vim.macro = vim.macro === 'recording' ? undefined : 'unnamed';
      editor.notify('There are no macros; :q quits', 'warning');
    },
  }),
  defineCommand({
    name: 'vim-move',
    menu: 'Go',
    summary: 'Move',
    parameters: {
      name: required(choiceKind(MOTION_NAMES, 'NAME')),
      argument: optional(textKind('ARGUMENT')),
      times,
    },
    run: async (context, args) => (await moving()).move(context, args),
  }),
  defineCommand({
    name: 'vim-scroll',
    menu: 'View',
    summary: 'Scroll',
    parameters: { way: required(choiceKind(SCROLLS)), times },
    run: async (context, { way, times }) => (await moving()).scroll(context, way, times),
  }),
  defineCommand({
    name: 'vim-mark',
    menu: 'Bookmarks',
    summary: 'Set a mark, named by a letter',
    parameters: { name: required(textKind('LETTER')) },
    run: async (context, { name }) => (await import('./marks.js')).setMark(context, name),
  }),
  defineCommand({
    name: 'vim-select',
    menu: 'Select',
    summary: 'Visual mode',
    parameters: { how: required(choiceKind(SELECTINGS)), times },
    run: async (context, { how, times }) => (await moving()).select(context, how, times),
  }),
  operatorCommand('vim-delete', 'Remove into the clipboard', 'remove'),
  operatorCommand('vim-change', 'Remove and type', 'change'),
  operatorCommand('vim-yank', 'Copy', 'yank'),
  defineCommand({
    name: 'vim-replace',
    menu: 'Edit',
    summary: 'Replace the byte at the caret, or each selected one',
    parameters: { byte: required(BYTE), times },
    requires: [writable],
    run: async (context, { byte, times }) => (await operators()).replace(context, byte, times),
  }),
  defineCommand({
    name: 'vim-put',
    menu: 'Edit',
    summary: 'Insert what was copied',
    parameters: { side: required(choiceKind(['before', 'after'])), times },
    requires: [writable, resizable],
    resizes: true,
    run: async (context, { side, times }) => (await import('./putting.js')).put(context, side, times),
  }),
  defineCommand({
    name: 'vim-type',
    menu: 'Edit',
    summary: 'Start typing',
    parameters: { place: required(choiceKind(TYPING_PLACES, 'PLACE')), times },
    requires: [writable],
    run: async (context, { place, times }) => (await typing()).startTyping(context, place, times),
  }),
  defineCommand({
    name: 'vim-escape',
    menu: 'Edit',
    summary: 'Stop typing',
    resizes: true,
    run: async (context) => (await typing()).leaveTyping(context),
  }),
  defineCommand({
    name: 'vim-erase-back',
    menu: 'Edit',
    summary: 'Take back the byte just typed',
    requires: [writable],
    resizes: true,
    run: async (context) => (await typing()).eraseBack(context),
  }),
  defineCommand({
    name: 'vim-repeat',
    menu: 'Edit',
    summary: 'Make the last change again',
    parameters: { times },
    requires: [writable],
    resizes: true,
    run: async (context, { times }) => (await import('./repeat-last.js')).repeatLastChange(context, times),
  }),
  historyCommand('undo', 'Undo, and put the caret and the marks back'),
  historyCommand('redo', 'Redo, and put the caret and the marks back'),
];

export const vimCommands: readonly Command[] = commands.map((command) => ({
  ...command,
  keysOnly: true,
  run: (context, args) => andThen(command.run(context, args), () => settleOnCell(context)),
}));
