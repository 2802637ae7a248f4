import type { Settings } from '../../../commands/core/settings.js';
import type { Pane, View } from '../../../engine/document/view.js';
import { isInside, type Point, type Rect } from '../cells/canvas.js';
import type { Ui } from '../ui.js';
import { offsetDigits } from './numbers.js';

const GAP = 2;

/** Where a byte's digits stand in the hex pane. Ungrouped bytes get a wider space after every eighth. */
function hexPosition(column: number, group: number): number {
  return column * 2 + Math.floor(column / group) + (group === 1 ? column >> 3 : 0);
}

/** The hex and the text pane together. */
const rowWidth = (columns: number, group: number): number =>
  hexPosition(columns - 1, group) + 2 + GAP + columns;

function chooseColumns({ width, group }: Settings, room: number): number {
  if (typeof width === 'number') return width;
  let columns = width === 'auto' ? 100 : 16;
  while (columns > 1 && rowWidth(columns, group) > room) columns--;
  const step = [Math.max(8, group), 4, 2, 1].find((size) => size <= columns)!;
  return columns - (columns % step);
}

/** The geometry of one view in its rectangle. Making one fits the view to it. */
export class Grid {
  readonly columns: number;
  /** The rows of bytes, without the title and the column header. */
  readonly body: Rect;
  /** Only a split screen names each view. */
  readonly hasTitle: boolean;
  readonly hasHeader: boolean;
  readonly offsetWidth: number;
  /** The screen columns between which the hex and text panes show. */
  readonly left: number;
  readonly right: number;
  /** The screen column of each pane's first byte, which may have scrolled out of sight. */
  readonly origin: Readonly<Record<Pane, number>>;
  readonly hexWidth: number;
  private readonly group: number;

  constructor(
    readonly view: View,
    readonly rect: Rect,
    { editor }: Ui,
  ) {
    const { settings } = editor;
    const { addresses, bounds } = view.document;
    this.hasTitle = editor.shown.length > 1 && rect.height >= 5;
    this.hasHeader = rect.height >= 3;
    const above = Number(this.hasTitle) + Number(this.hasHeader);
    this.body = { ...rect, y: rect.y + above, height: rect.height - above };

    const digits = Math.max(8, offsetDigits(addresses.toAddress(bounds.end), settings).length);
    this.offsetWidth = rect.width >= digits + 12 ? digits : 0;
    this.left = rect.x + (this.offsetWidth ? 1 + digits + GAP : 0);
    this.right = rect.x + rect.width - (rect.width >= 12 ? 1 : 0);
    this.group = settings.group;
    this.columns = chooseColumns(settings, this.right - this.left);
    this.hexWidth = hexPosition(this.columns - 1, this.group) + 2;
    view.resize(this.columns, Math.max(1, this.body.height));

    const hex = this.left - this.shiftToCaret();
    this.origin = { hex, text: hex + this.hexWidth + GAP };
  }

  /** Where a column stands, counted from its pane's origin. */
  position(pane: Pane, column: number): number {
    return pane === 'hex' ? hexPosition(column, this.group) : column;
  }

  /** The offset shown nearest to a point on screen. Above or below the body, rows count on. */
  offsetAt(pane: Pane, { x, y }: Point): bigint {
    let column = 0;
    while (column + 1 < this.columns && this.origin[pane] + this.position(pane, column + 1) <= x) column++;
    return this.view.top + BigInt((y - this.body.y) * this.columns + column);
  }

  /** The caret's index among the bytes of the body; outside them if it has scrolled away. */
  get caretIndex(): number {
    return Number(this.view.caret - this.view.top);
  }

  cursor(): Point | undefined {
    const { pane, onLowDigit } = this.view;
    const x = this.origin[pane] + this.position(pane, this.caretIndex % this.columns) + Number(onLowDigit);
    const point = { x, y: this.body.y + Math.floor(this.caretIndex / this.columns) };
    return isInside(point, this.body) ? point : undefined;
  }

  private shiftToCaret(): number {
    const { view, columns } = this;
    const room = this.right - this.left;
    const excess = rowWidth(columns, this.group) - room;
    if (excess <= 0) return 0;
    const column = Number(view.caret % BigInt(columns));
    const start = view.pane === 'hex' ? this.position('hex', column) : this.hexWidth + GAP + column;
    view.left = Math.max(0, Math.min(Math.max(view.left, start + 2 - room), start, excess));
    return view.left;
  }
}
