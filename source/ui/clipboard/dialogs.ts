import { copyStyle } from '../../commands/clipboard/copying.js';
import { lastCopy } from '../../commands/clipboard/state.js';
import { quoteWord } from '../../commands/core/grammar/words.js';
import { completePath } from '../../commands/core/value-kinds.js';
import { Job } from '../../engine/base/job.js';
import { counted } from '../../engine/base/text/format.js';
import { formatWithin } from '../../engine/clipboard/copy-formats.js';
import { COPY_FORMATS, type CopyFormat } from '../../engine/clipboard/copy-style.js';
import { Rope } from '../../engine/document/rope.js';
import { selectedContent, selectionOf, selectionSize } from '../../engine/document/selection.js';
import { showOffset } from '../core/panes/numbers.js';
import type { Ui } from '../core/ui.js';
import { candidateLines } from '../core/widgets/candidates.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { ChoiceField, ToggleField } from '../core/widgets/fields.js';
import { Table } from '../core/widgets/table.js';
import { TextField } from '../core/widgets/text-field.js';

const SAMPLE_BYTES = 24;
const SAMPLE_LIMIT = 4096;

interface Row {
  readonly format: CopyFormat | 'offset';
  readonly sample: string;
}

/** How the first selected bytes come out in each format. */
async function samples({ editor }: Ui): Promise<Row[]> {
  const { document, selection } = editor.view;
  if (!selection) return [];
  const { bytes, states } = selectedContent(document.content, selection).peek(0n, SAMPLE_BYTES);
  const start = Rope.of(bytes);
  const sampleOf = async (format: CopyFormat): Promise<string> => {
    if (format === 'screen') return 'offsets, hex and text, as on screen';
    if (format === 'hex-le' && selectionSize(selection) > start.size)
      return 'hex, from the last byte to the first';
    const all = selectionOf({ start: 0n, end: start.size })!;
    const text = states
      ? ''
      : await formatWithin(SAMPLE_LIMIT, start, all, format, copyStyle(editor), new Job());
    return text!.replace(/^unsigned char data\[\d+\] = /, '').replace(/\s+/g, ' ');
  };
  return Promise.all(COPY_FORMATS.map(async (format) => ({ format, sample: await sampleOf(format) })));
}

export async function copyDialog(ui: Ui): Promise<DialogSpec> {
  const { view, settings } = ui.editor;
  const rows: Row[] = [
    ...(await samples(ui)),
    { format: 'offset', sample: showOffset(view.caret, view, settings) },
  ];
  const table = new Table<Row>({
    noHeader: true,
    unsorted: true,
    columns: [
      { title: 'Format', width: 14, text: ({ format }) => format },
      { title: 'Sample', width: 10, grow: 1, text: ({ sample }) => sample },
    ],
    count: () => rows.length,
    row: (index) => rows[index]!,
  });
  table.cursor = rows.findIndex(({ format }) => format === lastCopy(ui.editor).text?.format);
  return {
    title: view.selection ? `Copy ${counted(selectionSize(view.selection), 'byte')} as` : 'Copy',
    text: view.selection ? undefined : 'Select some bytes first, for the other formats.',
    table,
    tableRows: rows.length,
    actions: [
      { label: 'Copy', run: () => ui.run(`copy ${table.current!.format}`) },
      {
        label: 'Write to a file',
        key: 'w',
        visible: () => table.current!.format !== 'offset',
        run: () => ui.open(writeSelectionDialog(ui, table.current!.format as CopyFormat)),
      },
    ],
  };
}

function pathField(ui: Ui): TextField {
  return new TextField({ label: 'File', history: ui.history('clipboard-file'), complete: completePath });
}

export function writeSelectionDialog(
  ui: Ui,
  preset: CopyFormat | undefined = lastCopy(ui.editor).text?.tooLarge,
): DialogSpec {
  const path = pathField(ui);
  const format = new ChoiceField({ label: 'As', choices: ['bytes', ...COPY_FORMATS], value: preset });
  const flag = (): string => (format.value === 'bytes' ? '' : ` --format ${format.value}`);
  return {
    title: `Write ${counted(selectionSize(ui.editor.view.selection!), 'selected byte')}`,
    fields: [path, format],
    preview: (width) => candidateLines(path, width),
    previewRows: 3,
    actions: [{ label: 'Write', run: () => ui.run(`write-selection ${quoteWord(path.value)}${flag()}`) }],
  };
}

export function insertFileDialog(ui: Ui): DialogSpec {
  const path = pathField(ui);
  const value = ui.editor.view.document.fixedSizeReason !== undefined;
  const overwrite = new ToggleField({ label: 'Write over what is there', value });
  const flag = (): string => (overwrite.value ? ' --overwrite' : '');
  return {
    title: 'Insert a file at the caret',
    fields: [path, overwrite],
    preview: (width) => candidateLines(path, width),
    previewRows: 3,
    actions: [{ label: 'Insert', run: () => ui.run(`insert-file ${quoteWord(path.value)}${flag()}`) }],
  };
}
