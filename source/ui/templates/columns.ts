import type { Application } from '../../engine/templates/applied.js';
import { descriptionOf, typeNameOf } from '../../engine/templates/describe.js';
import { isLink } from '../../engine/templates/link.js';
import { shownWidth } from '../core/cells/line.js';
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
  const { text, problem, isWarning, checksum } = shownDescription(field, ui);
  if (problem) return `${isWarning ? '!' : '×'} ${text || problem}`;
  return checksum ? `${text} ✓` : isLink(field) ? `${text} →` : text;
}

/** Of the columns that are as wide as their text. */
interface Widths {
  name: number;
  value: number;
  offset: number;
  size: number;
}

const NARROWEST: Readonly<Widths> = { name: 10, value: 12, offset: 6, size: 4 };
/** A longer value gets more only out of what the other columns leave. */
const WIDEST_VALUE = 24;
const GAP = 2;

/** The columns of the tree. Names come first: the last columns give way to them, and then the values. */
export class FieldColumns {
  readonly all: readonly Column<AppliedField>[];
  private readonly widths: Widths = { ...NARROWEST };
  /** The most that any row has needed, so that the columns do not jump to and fro while scrolling. */
  private needed: Widths = { ...NARROWEST };
  private measured: readonly Application[] | undefined;
  private readonly cells: Readonly<Record<keyof Widths, (row: AppliedField) => string>>;

  constructor(
    private readonly outline: Outline,
    ui: Ui,
  ) {
    const { editor } = ui;
    const { widths } = this;
    const cells = (this.cells = {
      name: (row: AppliedField) => nameCell(row, outline),
      value: (row: AppliedField) => valueCell(row, ui),
      offset: ({ field }: AppliedField) =>
        field.stream.decodedFrom
          ? `+${field.offset}`
          : showOffset(field.tree.offsetOf(field), editor.view, editor.settings),
      size: ({ field }: AppliedField) =>
        String(field.knownSize ?? withoutWaiting(field.tree, ui, () => field.size) ?? '…'),
    });
    const fitted = (
      key: keyof Widths,
      rest: Omit<Column<AppliedField>, 'width' | 'text'>,
    ): Column<AppliedField> => ({
      ...rest,
      text: cells[key],
      get width() {
        return widths[key];
      },
    });
    const muted = (): 'muted' => 'muted';
    this.all = [
      fitted('name', { title: 'Field' }),
      fitted('value', {
        title: 'Value',
        grow: 1,
        style({ field }) {
          const { problem, isWarning } = shownDescription(field, ui);
          return problem ? (isWarning ? 'warning' : 'error') : field.shape === 'leaf' ? undefined : 'accent';
        },
      }),
      fitted('offset', { title: 'Offset', align: 'right' }),
      fitted('size', { title: 'Size', align: 'right' }),
      { title: 'Type', width: 12, text: ({ field }) => typeNameOf(field), style: muted },
      {
        title: 'Order',
        width: 6,
        text: ({ field }) => (field.littleEndian ? 'little' : 'big'),
        style: muted,
      },
      {
        title: 'Description',
        width: 16,
        grow: 2,
        text: ({ field }) => descriptionOf(field) ?? '',
        style: muted,
      },
    ];
  }

  /** Sizes the columns for these rows in this many cells. */
  fit(rows: readonly AppliedField[], room: number): void {
    const { applications } = this.outline;
    if (this.measured !== applications) [this.measured, this.needed] = [applications, { ...NARROWEST }];
    const { needed, cells, widths } = this;
    for (const key of ['name', 'value', 'offset', 'size'] as const)
      for (const row of rows) needed[key] = Math.max(needed[key], shownWidth(cells[key](row).slice(0, room)));
    const name = Math.min(needed.name, Math.max(room >> 1, room - GAP - NARROWEST.value));
    Object.assign(widths, needed, {
      name,
      value: Math.max(1, Math.min(needed.value, WIDEST_VALUE, room - GAP - name)),
    });
  }
}
