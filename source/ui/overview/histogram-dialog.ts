import { histogramOf } from '../../commands/overview/histogram.js';
import { byteClass } from '../../engine/base/byte-class.js';
import { counted, formatBytes } from '../../engine/base/text/format.js';
import type { Line } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { Table } from '../core/widgets/table.js';
const CHART_ROWS = 6;
const LEVELS = ' ▁▂▃▄▅▆▇█';
const BAR_CELLS = 32;

/** Heights follow the square root, so that a flood of zeros leaves the rest visible. */
function chart(counts: Float64Array, width: number): Line[] {
  const columns = [128, 64, 32].find((count) => count <= width) ?? 16;
  const step = 256 / columns;
  const sums = Array.from({ length: columns }, (_, column) =>
    counts.subarray(column * step, (column + 1) * step).reduce((sum, count) => sum + count),
  );
  const highest = Math.max(...sums);
  const bars = Array.from({ length: CHART_ROWS }, (_, row) =>
    sums.map((sum, column) => {
      const eighths = Math.ceil(Math.sqrt(sum / highest) * CHART_ROWS * 8) - (CHART_ROWS - 1 - row) * 8;
      return { text: LEVELS[Math.max(0, Math.min(8, eighths))]!, style: byteClass(column * step + 1) };
    }),
  );
  const axis = ['00', '40', '80', 'C0'].map((label) => label.padEnd(columns / 4)).join('');
  return [...bars, { text: `${axis.slice(0, -2)}FF`, style: 'muted' }];
}

export async function histogramDialog(ui: Ui): Promise<DialogSpec> {
  const { view, settings } = ui.editor;
  const { counts, total, entropy } = await ui.editor.perform('histogram', (job) => histogramOf(view, job));
  const values = [...counts.keys()]
    .filter((byte) => counts[byte]! > 0)
    .sort((a, b) => counts[b]! - counts[a]!);
  const countOf = (byte: number): number => counts[byte]!;
  const digits = (byte: number): string => formatBytes(Uint8Array.of(byte));
  const table = new Table<number>({
    columns: [
      {
        title: 'Byte',
        width: 5,
        text: (byte) => (settings.case === 'upper' ? digits(byte).toUpperCase() : digits(byte)),
        sortKey: (byte) => byte,
        style: byteClass,
      },
      {
        title: 'Text',
        width: 5,
        text: (byte) => (byteClass(byte) === 'printable' ? String.fromCharCode(byte) : ''),
      },
      { title: 'Count', width: 13, align: 'right', text: (byte) => String(countOf(byte)), sortKey: countOf },
      {
        title: 'Share',
        width: 7,
        align: 'right',
        text: (byte) => `${((100 * countOf(byte)) / total).toFixed(2)}%`,
        sortKey: countOf,
      },
      {
        title: '',
        width: BAR_CELLS,
        optional: true,
        text: (byte) => '■'.repeat(Math.round((BAR_CELLS * countOf(byte)) / countOf(values[0]!))),
        sortKey: countOf,
        style: byteClass,
      },
    ],
    count: () => values.length,
    row: (index) => values[index]!,
  });
  return {
    title: `Histogram of ${view.selection ? 'the selection' : 'everything'}`,
    width: 76,
    text: `${counted(total, 'byte')}, ${counted(values.length, 'value')}, entropy ${entropy.toFixed(3)} bits a byte`,
    preview: (width) => chart(counts, width),
    previewRows: CHART_ROWS + 1,
    table,
    tableRows: Math.min(values.length, 16) + 1,
    actions: [{ label: 'Find', run: () => ui.run(`find ${digits(table.current!)}`) }],
  };
}
