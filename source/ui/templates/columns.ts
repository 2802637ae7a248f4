import { descriptionOf, typeNameOf } from '../../engine/templates/describe.js';
import { isLink } from '../../engine/templates/link.js';
import { showOffset } from '../core/panes/numbers.js';
import type { Ui } from '../core/ui.js';
import type { Column } from '../core/widgets/table.js';
import { hasRows, type Outline } from './outline.js';
import { withoutWaiting, shownDescription, type AppliedField } from './without-waiting.js';

/** Deeper rows are indented no further, or their names would have no room. */
const DEEPEST_INDENT = 8;

function nameCell(row: AppliedField, outline: Outline): string {
  const { field } = row;
  const depth = Math.min(field.place.depth - (outline.showsRoots ? 0 : 1), DEEPEST_INDENT);
  const marker = !hasRows(field) ? ' ' : outline.isOpen(row) ? '▾' : '▸';
  return `${' '.repeat(depth)}${marker} ${field.name}`;
}

function valueCell({ field }: AppliedField, ui: Ui): string {
  const { text, problem, checksum } = shownDescription(field, ui);
  if (problem) return text ? `× ${text}` : `× ${problem}`;
  return checksum ? `${text} ✓` : isLink(field) ? `${text} →` : text;
}

export function fieldColumns(outline: Outline, ui: Ui): Column<AppliedField>[] {
  const { editor } = ui;
  const muted = (): 'muted' => 'muted';
  return [
    { title: 'Field', width: 19, grow: 2, text: (row) => nameCell(row, outline) },
    {
      title: 'Value',
      width: 17,
      grow: 3,
      text: (row) => valueCell(row, ui),
      style: ({ field }) =>
        shownDescription(field, ui).problem ? 'error' : field.shape === 'leaf' ? undefined : 'accent',
    },
    {
      title: 'Offset',
      width: 10,
      align: 'right',
      text: ({ field }) => showOffset(field.tree.origin + BigInt(field.offset), editor.view, editor.settings),
    },
    {
      title: 'Size',
      width: 8,
      align: 'right',
      text: ({ field }) => String(field.knownSize ?? withoutWaiting(field.tree, ui, () => field.size) ?? '…'),
    },
    { title: 'Type', width: 12, text: ({ field }) => typeNameOf(field), style: muted },
    { title: 'Order', width: 6, text: ({ field }) => (field.littleEndian ? 'little' : 'big'), style: muted },
    {
      title: 'Description',
      width: 16,
      grow: 3,
      text: ({ field }) => descriptionOf(field) ?? '',
      style: muted,
    },
  ];
}
