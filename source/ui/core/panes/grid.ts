import { cellAt, digitAtCursor, keepToShownPane, placeOfCell } from '../../../commands/core/caret-cell.js';
import type { Settings } from '../../../commands/core/settings.js';
import { LatestResult } from '../../../engine/base/memoize.js';
import type { Pane, View } from '../../../engine/document/view.js';
import { isInside, type Point, type Rect } from '../cells/canvas.js';
import type { Ui } from '../ui.js';
import { offsetOfPlace, placeOfOffset, rowsIn } from './arrangement.js';
import { offsetDigits } from './numbers.js';
import { fitRow, type RowShape } from './row-shape.js';
import { arrangementOf, type Run } from './state.js';

const GAP = 2;

/** Characters of a row, counted from a pane's origin. */
export interface Stretch {
  readonly start: number;
  readonly width: number;
}

const shapes = new LatestResult<RowShape>();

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
  readonly shape: RowShape;
  /** Known once its bytes have been painted. */
  hasHighlights = true;
  private readonly settings: Settings;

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
    this.settings = settings;
    const room = this.right - this.left;
    const shape = (this.shape = shapes.of(view, [settings, room], () => fitRow(settings, room)));
    this.columns = shape.columns;
    view.resize(this.columns, rowsIn(view, this.body.height));
    keepToShownPane(view, settings);

    const hex = this.left - this.shiftToCaret();
    this.origin = { hex, text: hex + shape.textStart };
  }

  /** The offset shown nearest to a point on screen. Above or below the body, rows count on. */
  offsetAt(pane: Pane, { x, y }: Point): bigint {
    const along = x - this.origin[pane];
    const column =
      pane === 'hex' ? this.shape.columnAt(along) : Math.max(0, Math.min(along, this.columns - 1));
    const place = (y - this.body.y) * this.columns + column;
    return (this.runs && offsetOfPlace(this.runs, place)) ?? this.view.top + BigInt(place);
  }

  /** Absent unless the body has gaps. */
  get runs(): readonly Run[] | undefined {
    return arrangementOf(this.view).runs;
  }

  /** The caret's row in the body; outside it if the caret has scrolled away. */
  get caretRow(): number {
    const { view, runs } = this;
    const place = runs ? (this.placeOf(view.caret) ?? -1) : Number(view.caret - view.top);
    return Math.floor(place / this.columns);
  }

  /** What the caret covers in a pane. On whole cells that is a cell, unless it is on a later byte of a word. */
  caretIn(pane: Pane): Stretch {
    const { view, shape, settings } = this;
    const column = this.columnOf(view.caret);
    if (pane === 'text') return { start: column, width: 1 };
    const { digitsAByte, isWhole } = shape.format;
    const isOnWord =
      isWhole && view.pane === 'hex' && view.caret === cellAt(view, view.caret, settings).start;
    return isOnWord || !digitsAByte
      ? { start: shape.cellStart(column), width: shape.cellWidth(column) }
      : { start: shape.position(column), width: digitsAByte };
  }

  cursor(): Point | undefined {
    const point = { x: this.origin[this.view.pane] + this.cursorInPane(), y: this.body.y + this.caretRow };
    return isInside(point, this.body) ? point : undefined;
  }

  private columnOf(offset: bigint): number {
    return (this.placeOf(offset) ?? Number(offset % BigInt(this.columns))) % this.columns;
  }

  private placeOf(offset: bigint): number | undefined {
    return this.runs && placeOfOffset(this.runs, offset, this.view.document.bounds.end);
  }

  /** On the digit that the next key replaces, or on the last character of a number. */
  private cursorInPane(): number {
    const { view, shape, settings } = this;
    if (view.pane === 'text' || !shape.format.digitsAByte) {
      const { start, width } = this.caretIn(view.pane);
      return start + width - 1;
    }
    const { offset, digit } = digitAtCursor(view, settings);
    const isAppending = shape.format.isWhole && view.caret === view.document.size;
    return (
      shape.position(this.columnOf(isAppending ? placeOfCell(offset, settings).end - 1n : offset)) + digit
    );
  }

  private shiftToCaret(): number {
    const { view, shape } = this;
    const room = this.right - this.left;
    const excess = shape.width - room;
    if (excess <= 0) return 0;
    const { start, width } = this.caretIn(view.pane);
    // Of a cell that is wider than the window, the part with the cursor shows.
    const [from, length] = width > room ? [this.cursorInPane(), 1] : [start, Math.max(2, width)];
    const first = from + (view.pane === 'hex' ? 0 : shape.textStart);
    view.left = Math.max(0, Math.min(Math.max(view.left, first + length - room), first, excess));
    return view.left;
  }
}
