import { HexinkError } from '../../engine/base/errors.js';
import { defineCommand, dialogCommand, onScreen, type Command } from '../core/command.js';
import { required } from '../core/parameters.js';
import { choiceKind } from '../core/value-kinds.js';

export const terminalCommands: readonly Command[] = [
  dialogCommand('help', 'Help', 'List the keys'),
  dialogCommand('palette', 'Help', 'Find a command by name'),
  dialogCommand('menu', 'Help', 'Browse the commands by subject'),
  dialogCommand('command-line', 'Help', 'Type a command'),
  dialogCommand('about', 'Help', 'Show the version and where hexink keeps its files'),
  defineCommand({
    name: 'cancel',
    menu: 'Edit',
    summary: 'Stop the running jobs, else end the selection',
    immediate: true,
    run({ editor, view }) {
      if (editor.busy || !(view.selection ?? view.anchor)) editor.cancelJobs();
      else view.moveTo(view.caret);
    },
  }),
  defineCommand({
    name: 'focus-next',
    menu: 'View',
    summary: 'Move the keys to the other half of a split, or to the next panel',
    immediate: true,
    run({ editor, view }) {
      const stops = [...editor.shown, ...(editor.frontend.screen?.focusable() ?? [])];
      if (stops.length === 1) throw new HexinkError('there is no other view or panel');
      const next = stops[(stops.indexOf(editor.focus ?? view) + 1) % stops.length]!;
      if (typeof next === 'string') editor.focus = next;
      else [editor.view, editor.focus] = [next, undefined];
    },
  }),
  defineCommand({
    name: 'mode',
    menu: 'Edit',
    summary: 'Start or stop typing, under a keymap with modes',
    parameters: { mode: required(choiceKind(['normal', 'insert', 'append', 'overwrite'])) },
    run({ editor, view, document }, { mode }) {
      const inserts = mode === 'insert' || mode === 'append';
      if (mode !== 'normal') document.checkWritable();
      if (inserts && document.fixedSizeReason) throw new HexinkError(document.fixedSizeReason);
      [editor.isTyping, view.insertMode] = [mode !== 'normal', inserts];
      view.moveTo(view.caret + (mode === 'append' ? 1n : 0n));
    },
  }),
  defineCommand({
    name: 'redraw',
    menu: 'View',
    summary: 'Draw the screen afresh',
    immediate: true,
    requires: [onScreen],
    run: ({ editor }) => editor.frontend.screen!.redraw(),
  }),
  defineCommand({
    name: 'suspend',
    menu: 'File',
    summary: 'Return to the shell; fg comes back',
    requires: [onScreen],
    run: ({ editor }) => editor.frontend.screen!.suspend(),
  }),
  defineCommand({
    name: 'font',
    menu: 'View',
    summary: 'Say where the font is set',
    immediate: true,
    run: ({ editor }) =>
      editor.notify('The font and the pointer belong to the terminal: use its own settings'),
  }),
];
