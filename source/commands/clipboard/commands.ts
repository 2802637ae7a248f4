import { counted } from '../../engine/base/text/format.js';
import { COPY_FORMATS } from '../../engine/clipboard/copy-style.js';
import {
  defineCommand,
  dialogCommand,
  resizable,
  selected,
  writable,
  type Command,
} from '../core/command.js';
import { parseData } from '../core/grammar/data.js';
import { quoteWord } from '../core/grammar/words.js';
import { option, optional, required, toggle } from '../core/parameters.js';
import { choiceKind, PATH, textKind } from '../core/value-kinds.js';
import { putAtCaret } from '../document/edit-commands.js';

const PASTE_MODES = ['hex', 'text', 'utf16', 'base64', 'cells'] as const;

export type PasteMode = (typeof PASTE_MODES)[number];

const insert = toggle('Insert, even in overwrite mode');

export const clipboardCommands: readonly Command[] = [
  defineCommand({
    name: 'copy',
    menu: 'Edit',
    summary: 'Copy the selection, as bytes or as text in a format',
    parameters: { format: optional(choiceKind([...COPY_FORMATS, 'offset'], 'FORMAT')) },
    async run(context, { format }) {
      const { editor, view } = context;
      if (!format && !view.selection && editor.frontend.screen) {
        return editor.notify('Nothing to copy: select with v or Shift+arrows. To quit, press Ctrl+Q');
      }
      const { copyBytes, copyFormatted, copyOffset } = await import('./copying.js');
      if (format === 'offset') return copyOffset(context);
      return format ? copyFormatted(context, format) : copyBytes(context, false);
    },
  }),
  dialogCommand('copy-dialog', 'Edit', 'Choose a format to copy in'),
  defineCommand({
    name: 'cut',
    menu: 'Edit',
    summary: 'Copy the selection and remove it',
    requires: [writable, resizable, selected],
    run: async (context) => (await import('./copying.js')).copyBytes(context, true),
  }),
  defineCommand({
    name: 'paste',
    menu: 'Edit',
    summary: 'Put what was copied at the caret',
    resizes: (args) => args.insert === true,
    parameters: {
      insert,
      as: option(choiceKind(PASTE_MODES), 'Read the copied text in this way'),
      block: toggle('Put a copied rectangle as a rectangle, as a key does'),
      flat: toggle('Put the rows of a copied rectangle end to end, as a script does'),
    },
    requires: [writable],
    run: async (context, args) => (await import('./pasting.js')).pasteClipboard(context, args),
  }),
  defineCommand({
    name: 'paste-text',
    menu: 'Edit',
    summary: 'Paste as the terminal does: hex in the hex pane, text in the text pane',
    resizes: (args) => args.insert === true,
    parameters: {
      text: required(textKind('TEXT')),
      insert,
      as: option(choiceKind(PASTE_MODES), 'Read the text in this way, whichever pane is active'),
    },
    requires: [writable],
    async run(context, { text, insert, as }) {
      const { pasteText, usualMode } = await import('./pasting.js');
      // A terminal sends each pasted line end as the Enter key does.
      await pasteText(
        context,
        text.replace(/\r(?!\n)/g, '\n'),
        as ?? usualMode(context, text, insert),
        insert,
      );
    },
  }),
  defineCommand({
    name: 'write-selection',
    menu: 'File',
    summary: 'Write the selection to a file',
    parameters: {
      path: required(PATH),
      format: option(choiceKind(COPY_FORMATS, 'FORMAT'), 'Write text in this copy format, not the bytes'),
      force: toggle('Replace a file that exists'),
    },
    requires: [selected],
    async run(context, { path, format, force }) {
      const retry = `write-selection ${quoteWord(path)} --force${format ? ` --format ${format}` : ''}`;
      // These are bytes, not an answer, so they go to standard output even where answers do not.
      const file = { path: path === '-' ? '/dev/fd/1' : path, force, retry };
      await (await import('./copying.js')).writeSelection(context, file, format);
    },
  }),
  dialogCommand('write-selection-dialog', 'File', 'Choose a file to write the selection to', [selected]),
  defineCommand({
    name: 'insert-file',
    menu: 'File',
    summary: 'Insert the bytes of a file at the caret',
    resizes: (args) => !args.overwrite,
    parameters: { path: required(PATH), overwrite: toggle('Write over what is there') },
    requires: [writable],
    async run({ editor, view, job }, { path, overwrite }) {
      const bytes = await parseData(`file:${path}`).rope(job);
      putAtCaret(view, bytes, !overwrite);
      editor.notify(`${overwrite ? 'Wrote' : 'Inserted'} ${counted(bytes.size, 'byte')} from ${path}`);
    },
  }),
  dialogCommand('insert-file-dialog', 'File', 'Choose a file to insert at the caret', [writable]),
];
