import { basename } from 'node:path';
import { completePath } from '../../commands/core/value-kinds.js';
import { PAGES, printLine, type PrintArguments } from '../../commands/print/parameters.js';
import { printoutOf } from '../../commands/print/print.js';
import { HexinkError } from '../../engine/base/errors.js';
import { counted, inBothBases } from '../../engine/base/text/format.js';
import { formatOfPath, type PrintFormat } from '../../engine/print/open-paper.js';
import { PAPER_SIZES, type PaperSize } from '../../engine/print/pdf-limits.js';
import { pagesOf } from '../../engine/print/print.js';
import { gapRemover } from '../../engine/print/without-gaps.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { ChoiceField } from '../core/widgets/fields.js';
import { TextField } from '../core/widgets/text-field.js';

const EXTENSIONS: Readonly<Record<PrintFormat, string>> = { text: '.txt', html: '.html', pdf: '.pdf' };
const KNOWN_EXTENSION = /\.(txt|html?|pdf)$/i;

interface Choices {
  readonly target: ChoiceField<'file' | 'command'>;
  readonly command: TextField;
  readonly format: ChoiceField<PrintFormat>;
  readonly paper: ChoiceField<PaperSize>;
}

/** What stays from one printout to the next. */
function newChoices(): Choices {
  const target = new ChoiceField({ label: 'Send to', choices: ['file', 'command'] });
  const format = new ChoiceField<PrintFormat>({ label: 'Format', choices: ['pdf', 'html', 'text'] });
  return {
    target,
    format,
    command: new TextField({
      label: 'Command',
      value: 'lp',
      history: [],
      visible: () => target.value === 'command',
    }),
    paper: new ChoiceField({
      label: 'Paper',
      choices: PAPER_SIZES,
      inline: true,
      visible: () => format.value === 'pdf',
    }),
  };
}

export async function printDialog(ui: Ui): Promise<DialogSpec> {
  const { editor } = ui;
  const { view } = editor;
  const withoutGaps = await editor.perform('print', (job) => gapRemover(view.document, job));
  const { target, command, format, paper } = ui.keptForm(newChoices);
  const isToFile = (): boolean => target.value === 'file';
  const file = new TextField({
    label: 'File',
    value: basename(view.document.name) + EXTENSIONS[format.value],
    complete: completePath,
    visible: isToFile,
  });
  const part = new ChoiceField({
    label: 'Print',
    choices: view.selection ? ['selection', 'everything', 'pages'] : ['everything', 'pages'],
  });
  const pages = new TextField({
    label: 'Pages',
    placeholder: '3, 3-5 or 3-',
    reading(text) {
      const { first, last } = PAGES.parse(text);
      if (first === last) return `page ${inBothBases(first)}`;
      return `pages ${inBothBases(first)} to ${last === undefined ? 'the last' : inBothBases(last)}`;
    },
    inline: true,
    visible: () => part.value === 'pages',
  });

  const read = (): PrintArguments => {
    if (!(isToFile() ? file : command).value.trim()) throw new HexinkError(`name a ${target.value}`);
    return {
      path: isToFile() ? file.value : undefined,
      pipe: isToFile() ? undefined : command.value,
      format: format.value,
      paper: paper.value,
      selection: part.value === 'selection',
      pages: part.value === 'pages' && pages.value ? PAGES.parse(pages.value) : undefined,
      rows: undefined,
      force: false,
    };
  };

  return {
    title: 'Print',
    fields: [file, command, target, format, paper, part, pages],
    previewRows: 2,
    preview() {
      const { first, last } = pagesOf(withoutGaps(printoutOf(editor, view, read())));
      return [{ text: `${counted(last - first + 1n, 'page')}, laid out as on screen`, style: 'muted' }];
    },
    // The format and the extension follow each other.
    onChange(field) {
      if (field === format) file.value = file.value.replace(KNOWN_EXTENSION, EXTENSIONS[format.value]);
      if (field === file && KNOWN_EXTENSION.test(file.value))
        format.value = formatOfPath(file.value) ?? 'text';
    },
    actions: [{ label: 'Print', run: () => ui.run(printLine(read())) }],
  };
}
