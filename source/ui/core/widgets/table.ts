import { andThen, type MaybePromise } from '../../../engine/base/maybe-promise.js';
import type { Canvas } from '../cells/canvas.js';
import type { Style } from '../cells/style.js';
import type { Hint } from '../feature.js';
import type { Key, Mouse } from '../input/events.js';
import type { Role, Theme } from '../themes/theme.js';
import type { Ui } from '../ui.js';
import type { Reading } from './fields.js';
import { promptDialog, textDialog } from './message-dialogs.js';
import { paintTable, type ColumnPlace } from './paint-table.js';
import { RowOrder } from './row-order.js';

export interface Column<Row> {
  readonly title: string;
  /** In cells. With `grow` it is the least, and the column takes that share of what is left. */
  readonly width: number;
  readonly grow?: number;
  readonly align?: 'left' | 'right';
  /** Left out first when the table is narrow. Others go from the right. */
  readonly optional?: boolean;
  /** Long text runs on into the next column, as far as that column's own text leaves room. */
  readonly spills?: boolean;
  text(row: Row): string;
  /** To sort as numbers. Without it the column sorts as text. */
  sortKey?(row: Row): number | bigint | string;
  style?(row: Row): Role | Style | undefined;
  /** Takes the edited text, or throws to have it corrected. */
  readonly edit?: (row: Row, text: string) => MaybePromise<unknown>;
  /** For a number: how the edited text is read. */
  readonly reading?: Reading;
  /** The text to start editing from, if not the text shown. */
  editText?(row: Row): string;
  /** Makes the cell a link, if it gives something to do. Enter on the cell follows it. */
  link?(row: Row): (() => MaybePromise<unknown>) | undefined;
}

/** Rows are asked for as they come into sight, so a million cost no more than a screenful. */
export interface TableSpec<Row> {
  readonly columns: readonly Column<Row>[];
  /** It may change between frames. */
  count(): number;
  row(index: number): Row;
  rowStyle?(row: Row): Role | Style | undefined;
  /** Shown when there are no rows. */
  readonly empty?: string | (() => string);
  readonly noHeader?: boolean;
  /** For rows whose order is their meaning, as in a tree. */
  readonly unsorted?: boolean;
  /** Space marks rows, and Ctrl+A all of them. */
  readonly multiple?: boolean;
  /** The user has moved to this row. */
  onCursor?(row: Row): void;
}

/** What a dialog needs of a table, whatever its rows are. */
export type AnyTable = Pick<Table<never>, 'paint' | 'handleKey' | 'handleMouse' | 'hints'>;

/** The one list widget. */
export class Table<Row> {
  /** The position, in the order shown, of the first row in sight. */
  top = 0;
  /** The column that sorting, editing, hiding and links apply to. */
  column: Column<Row>;
  readonly hidden = new Set<Column<Row>>();
  /** By the rows' own indices. */
  readonly marked = new Set<number>();
  readonly order: RowOrder<Row>;
  private position = 0;
  private places: readonly ColumnPlace<Row>[] = [];
  private pageRows = 10;

  constructor(readonly spec: TableSpec<Row>) {
    this.column = spec.columns[0]!;
    this.order = new RowOrder(spec);
  }

  /** The position of the cursor, in the order shown. */
  get cursor(): number {
    return Math.max(0, Math.min(this.position, this.spec.count() - 1));
  }

  set cursor(position: number) {
    this.position = Math.max(0, position);
  }

  get current(): Row | undefined {
    return this.spec.count() > 0 ? this.spec.row(this.order.indexAt(this.cursor)) : undefined;
  }

  /** The marked rows, else the one under the cursor. */
  get chosen(): Row[] {
    const indices = [...this.marked].filter((index) => index < this.spec.count()).sort((a, b) => a - b);
    const { current } = this;
    return indices.length > 0
      ? indices.map((index) => this.spec.row(index))
      : current === undefined
        ? []
        : [current];
  }

  get hints(): Hint[] {
    const { columns, unsorted, noHeader, multiple } = this.spec;
    const hints: (Hint | false | undefined)[] = [
      columns.some((column) => column.edit) && ['e', 'Edit'],
      multiple && ['space', 'Mark'],
      !noHeader && ['Left/Right', 'Column'],
      !noHeader && !unsorted && ['s', 'Sort'],
      ['v', 'Full text'],
      !noHeader && (this.hidden.size > 0 ? ['shift+h', 'Show all'] : ['h', 'Hide']),
    ];
    return hints.filter((hint) => hint !== false && hint !== undefined);
  }

  /** Call when the rows have become other rows. The marks go, and the sorting is done again. */
  reset(): void {
    this.marked.clear();
    this.order.forget();
  }

  paint(canvas: Canvas, theme: Theme, focused: boolean): void {
    this.pageRows = Math.max(1, canvas.height - (this.spec.noHeader ? 0 : 1));
    const lowest = Math.max(0, this.spec.count() - this.pageRows);
    this.top = Math.min(Math.max(this.top, this.cursor - this.pageRows + 1), this.cursor, lowest);
    this.places = paintTable(this, canvas, theme, focused);
  }

  /** False if the key means nothing to a table. */
  handleKey({ name }: Key, ui: Ui): MaybePromise<boolean> {
    const { cursor, pageRows } = this;
    const moves: Record<string, number> = {
      up: cursor - 1,
      down: cursor + 1,
      pageup: cursor - pageRows,
      pagedown: cursor + pageRows,
      home: 0,
      end: this.spec.count() - 1,
    };
    if (moves[name] !== undefined) return andThen(this.moveTo(moves[name]), () => true);
    const { current } = this;
    const link = name === 'enter' && current !== undefined ? this.column.link?.(current) : undefined;
    if (link) return andThen(link(), () => true);
    if (name === 'e' || name === 'f2') return this.edit(ui);
    else if (name === 'v' && current !== undefined) this.showInFull(current, ui);
    else return this.handleMarkKey(name) || this.handleColumnKey(name);
    return true;
  }

  /** Opens the cell under the cursor for editing, or else the row's first that can be edited. */
  edit(ui: Ui): boolean {
    const { current } = this;
    const column = [this.column, ...this.spec.columns].find((candidate) => candidate.edit);
    if (current === undefined || !column) return false;
    const value = column.editText?.(current) ?? column.text(current);
    const accept = (text: string): MaybePromise<void> =>
      andThen(column.edit!(current, text), () => this.order.forget());
    ui.open(promptDialog('Edit', column.title, value, accept, column.reading));
    return true;
  }

  /** True if the mouse is on a row. A click on the header sorts. */
  handleMouse({ button, action, x, y }: Mouse): boolean {
    if (button.startsWith('wheel')) this.moveTo(this.cursor + (button === 'wheel-up' ? -3 : 3));
    if (button !== 'left') return false;
    this.column = this.places.findLast((place) => place.x <= x)?.column ?? this.column;
    const row = y - (this.spec.noHeader ? 0 : 1);
    if (row === -1 && action === 'press') this.handleColumnKey('s');
    const isOnRow = row >= 0 && this.top + row < this.spec.count();
    if (isOnRow) this.moveTo(this.top + row);
    return isOnRow;
  }

  private moveTo(position: number): void {
    this.cursor = Math.min(position, this.spec.count() - 1);
    const { current } = this;
    if (current !== undefined) this.spec.onCursor?.(current);
  }

  private showInFull(row: Row, ui: Ui): void {
    const cells = this.spec.columns.map(
      (column) => `${column.title ? `${column.title}: ` : ''}${column.text(row)}`,
    );
    ui.open(textDialog('Full text', cells.join('\n')));
  }

  private handleMarkKey(name: string): boolean {
    const { marked, cursor } = this;
    const count = this.spec.count();
    if (!this.spec.multiple || count === 0) return false;
    const index = this.order.indexAt(cursor);
    if (name === 'ctrl+a') {
      if (marked.size >= count) marked.clear();
      else for (let each = 0; each < count; each++) marked.add(each);
    } else if (name === 'space') {
      if (!marked.delete(index)) marked.add(index);
      this.moveTo(cursor + 1);
    } else if (name === 'shift+up' || name === 'shift+down') {
      this.moveTo(cursor + (name === 'shift+up' ? -1 : 1));
      marked.add(index).add(this.order.indexAt(this.cursor));
    } else return false;
    return true;
  }

  private handleColumnKey(name: string): boolean {
    if (this.spec.noHeader) return false;
    const shown = this.spec.columns.filter((column) => !this.hidden.has(column));
    const step = (by: number): Column<Row> => shown.at((shown.indexOf(this.column) + by) % shown.length)!;
    if (name === 'left' || name === 'right') this.column = step(name === 'left' ? -1 : 1);
    else if (name === 's' && !this.spec.unsorted) this.order.sortBy(this.column);
    else if (name === 'shift+h') this.hidden.clear();
    else if (name === 'h' && shown.length > 1) {
      this.hidden.add(this.column);
      this.column = step(1);
    } else return false;
    return true;
  }
}
