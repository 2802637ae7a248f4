import { codePageCatalogue } from '../../engine/base/text/code-pages/catalogue.js';
import { defineCommand, dialogCommand, type Command } from '../core/command.js';

export const codePageCommands: readonly Command[] = [
  dialogCommand('codepage-dialog', 'View', 'Choose the code page of the text pane'),
  defineCommand({
    name: 'codepage-list',
    menu: 'View',
    summary: 'List the code pages',
    run({ editor }) {
      if (editor.frontend.screen) return editor.frontend.screen.openDialog('codepage-dialog');
      for (const { name, description } of codePageCatalogue()) {
        editor.answer(`${name.padEnd(13)} ${description}`, { name, description });
      }
      return undefined;
    },
  }),
];
