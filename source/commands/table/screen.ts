import { defineCommand, dialogCommand, onScreen, type Command } from '../command.js';

export const screenCommands: readonly Command[] = [
  dialogCommand('help', 'Help', 'List the keys'),
  dialogCommand('palette', 'Help', 'Find a command by name'),
  dialogCommand('menu', 'Help', 'Browse the commands by subject'),
  dialogCommand('command-line', 'Help', 'Type a command'),
  dialogCommand('about', 'Help', 'Show the version and where hexink keeps its files'),
  defineCommand({
    name: 'cancel',
    subject: 'Edit',
    summary: 'Stop the running jobs, else end the selection',
    immediate: true,
    run: ({ editor, view }) => (editor.jobs.size > 0 ? editor.cancelJobs() : view.moveTo(view.caret)),
  }),
  defineCommand({
    name: 'redraw',
    subject: 'View',
    summary: 'Draw the screen afresh',
    immediate: true,
    requires: [onScreen],
    run: ({ editor }) => editor.frontend.screen!.redraw(),
  }),
  defineCommand({
    name: 'suspend',
    subject: 'File',
    summary: 'Return to the shell; fg comes back',
    requires: [onScreen],
    run: ({ editor }) => editor.frontend.screen!.suspend(),
  }),
  defineCommand({
    name: 'font',
    subject: 'View',
    summary: 'Say where the font is set',
    immediate: true,
    run: ({ editor }) =>
      editor.notify('The font and the pointer belong to the terminal: use its own settings'),
  }),
];
