import { noClipboardReason, sendToTerminal } from '../../commands/clipboard/to-terminal.js';
import { selectionOrAll } from '../../commands/document/selection-or-all.js';
import type { Job } from '../../engine/base/job.js';
import { counted } from '../../engine/base/text/format.js';
import { ALGORITHMS, type Algorithm } from '../../engine/checksums/algorithms.js';
import { digestsOf } from '../../engine/checksums/checksum.js';
import { wrap } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { Table } from '../core/widgets/table.js';
import { TextField } from '../core/widgets/text-field.js';

/** Up to this size every algorithm is run at once. Beyond it, only those that are asked for. */
const LARGEST_FOR_ALL = 8n << 20n;
const FIRST: readonly Algorithm[] = ['crc32', 'adler32', 'md5', 'sha1', 'sha256', 'sha512', 'sum'];

const newPlace = (): { algorithm: Algorithm } => ({ algorithm: FIRST[0]! });

const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');

export async function hashDialog(ui: Ui): Promise<DialogSpec> {
  const { editor } = ui;
  const content = await editor.perform('read', (job) => selectionOrAll(editor.view, job));
  const algorithms = [...new Set([...FIRST, ...ALGORITHMS])];
  const digests = new Map<Algorithm, string>();
  const jobs = new Map<Algorithm, Job>();
  const compute = (wanted: readonly Algorithm[]): void => {
    const job = editor.background('hash', async (running) => {
      try {
        const results = await digestsOf(content, wanted, running);
        wanted.forEach((algorithm, index) => digests.set(algorithm, results[index]!.toString('hex')));
      } finally {
        for (const algorithm of wanted) jobs.delete(algorithm);
      }
    });
    for (const algorithm of wanted) jobs.set(algorithm, job);
  };
  const stateOf = (algorithm: Algorithm): string => {
    const job = jobs.get(algorithm);
    return digests.get(algorithm) ?? (job ? `${Math.floor(100 * (job.progress ?? 0))}%` : '-');
  };
  let listed = algorithms;
  const filter = new TextField({ label: 'Filter', placeholder: 'crc, md5, sha256' });
  const table = new Table<Algorithm>({
    empty: 'No algorithm matches',
    columns: [
      { title: 'Algorithm', width: 17, text: (algorithm) => algorithm },
      { title: 'Value', width: 16, grow: 1, text: stateOf },
    ],
    count: () => listed.length,
    row: (index) => listed[index]!,
  });
  table.cursor = algorithms.indexOf(ui.keptForm(newPlace).algorithm);
  if (content.size <= LARGEST_FOR_ALL) compute(algorithms);
  const current = (): string | undefined => table.current && digests.get(table.current);
  const computeCurrent = (): unknown => jobs.has(table.current!) || compute([table.current!]);
  return {
    title: `Checksums of ${editor.view.selection ? 'the selection' : 'everything'}: ${counted(content.size, 'byte')}`,
    width: 90,
    fields: [filter],
    filters: true,
    onChange() {
      listed = algorithms.filter((algorithm) => plain(algorithm).includes(plain(filter.value)));
      table.reset();
      table.cursor = 0;
    },
    startOn(algorithm) {
      table.cursor = algorithms.indexOf(algorithm as Algorithm);
      if (!current()) computeCurrent();
      return filter;
    },
    preview: (width) => wrap(current() ?? '', Math.min(width, 64)).map((text) => ({ text, style: 'strong' })),
    previewRows: 2,
    table,
    tableRows: algorithms.length + 1,
    actions: [
      {
        label: 'Compute',
        keepOpen: true,
        visible: () => table.current !== undefined && !current(),
        run: computeCurrent,
      },
      {
        label: 'Copy',
        visible: () => current() !== undefined && !noClipboardReason(),
        async run() {
          editor.view.anchor = undefined;
          await sendToTerminal(editor, current()!, `Copied ${current()}`);
        },
      },
    ],
    onClose() {
      if (table.current) ui.keptForm(newPlace).algorithm = table.current;
      for (const job of jobs.values()) job.cancel();
    },
  };
}
