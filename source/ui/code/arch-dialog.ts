import { processorOf } from '../../commands/code/state.js';
import { HexinkError } from '../../engine/base/errors.js';
import { PROCESSORS, type Processor } from '../../engine/code/processors.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { Table } from '../core/widgets/table.js';
import { TextField } from '../core/widgets/text-field.js';

const DESCRIPTIONS: Readonly<Record<Processor, string>> = {
  'x86-16': '8086, DOS, boot sectors',
  x86: 'i386, 32-bit',
  'x86-64': 'AMD64, x64',
  arm: 'ARM, 32-bit',
  thumb: 'ARM Thumb, Cortex-M',
  arm64: 'AArch64',
  riscv32: 'RISC-V, 32-bit',
  riscv64: 'RISC-V, 64-bit',
  mips: 'MIPS, big-endian',
  mipsel: 'MIPS, little-endian',
  ppc: 'PowerPC, 32-bit',
  ppc64: 'PowerPC, 64-bit, big-endian',
  m68k: 'Motorola 68000 to 68040',
  '6502': 'MOS 6502',
};

type Choice = readonly [name: Processor | '', description: string];

const CHOICES: readonly Choice[] = [
  ...PROCESSORS.map((name): Choice => [name, DESCRIPTIONS[name]]),
  ['', 'As the file says'],
];

export function archDialog(ui: Ui): DialogSpec {
  let choices = CHOICES;
  const filter = new TextField({ label: 'Filter' });
  const table = new Table<Choice>({
    noHeader: true,
    empty: 'No processor matches',
    columns: [
      { title: 'Name', width: 8, text: ([name]) => name },
      { title: 'For', width: 20, grow: 1, text: ([, description]) => description },
    ],
    count: () => choices.length,
    row: (index) => choices[index]!,
  });
  table.cursor = Math.max(
    0,
    choices.findIndex(([name]) => name === processorOf(ui.editor.view.document).chosen),
  );
  const use = (): unknown => {
    if (!table.current) throw new HexinkError('no processor matches');
    return ui.run(`arch ${table.current[0]}`);
  };
  return {
    title: 'Processor',
    width: 46,
    fields: [filter],
    filters: true,
    table,
    tableRows: CHOICES.length,
    actions: [{ label: 'Use', hidden: true, run: use }],
    onChange() {
      const sought = filter.value.trim().toLowerCase();
      choices = CHOICES.filter((choice) => choice.join(' ').toLowerCase().includes(sought));
      table.cursor = Math.max(
        0,
        choices.findIndex(([name]) => name === sought),
      );
    },
  };
}
