import type { Canvas } from '../cells/canvas.js';
import { paintLine, resolveStyle, shownWidth } from '../cells/line.js';
import { over, styleId, type StyleId } from '../cells/style.js';
import { paintScrollbar } from '../panes/scrollbar.js';
import type { Theme } from '../themes/theme.js';
import type { Column, Table } from './table.js';

const GAP = 2;
const LINK = { underline: true };

export interface ColumnPlace<Row> {
  readonly column: Column<Row>;
  readonly x: number;
  readonly width: number;
}

function placeColumns<Row>(table: Table<Row>, left: number, right: number): ColumnPlace<Row>[] {
  const columns = table.spec.columns.filter((column) => !table.hidden.has(column));
  const spare = (): number => columns.reduce((room, { width }) => room - width - GAP, right - left + GAP);
  while (spare() < 0 && columns.length > 1) {
    const dispensable = (column: Column<Row>): boolean => column !== table.column;
    const optional = columns.findLastIndex((column) => column.optional && dispensable(column));
    columns.splice(optional >= 0 ? optional : columns.findLastIndex(dispensable), 1);
  }
  const shares = columns.reduce((sum, { grow = 0 }) => sum + grow, 0);
  let x = left;
  return columns.map((column) => {
    const width = Math.min(
      right - x,
      column.width + Math.floor(((column.grow ?? 0) * spare()) / (shares || 1)),
    );
    return { column, width, x: (x += width + GAP) - width - GAP };
  });
}

function paintCell<Row>(
  canvas: Canvas,
  y: number,
  place: ColumnPlace<Row>,
  whole: string,
  theme: Theme,
  style: StyleId,
): void {
  const { column, x, width } = place;
  const text = whole.slice(0, 4 * width + 4);
  const indent = column.align === 'right' ? Math.max(0, width - shownWidth(text)) : 0;
  paintLine(canvas.part({ x, y, width, height: 1 }), indent, 0, text, theme, style);
}

/** The cells at the left of a column that its text leaves blank. */
function roomBefore<Row>(place: ColumnPlace<Row> | undefined, row: Row): number {
  if (!place) return 0;
  const used = shownWidth(place.column.text(row));
  if (used === 0) return place.width + GAP;
  return place.column.align === 'right' ? Math.max(0, place.width - used) : 0;
}

function paintHeader<Row>(
  table: Table<Row>,
  canvas: Canvas,
  places: ColumnPlace<Row>[],
  theme: Theme,
  focused: boolean,
): void {
  for (const place of places) {
    const { column } = place;
    const arrow = table.order.column === column ? (table.order.descending ? '▼' : '▲') : '';
    const style =
      focused && column === table.column
        ? over(styleId(theme.activeHeader), styleId(LINK))
        : styleId(theme.header);
    paintCell(canvas, 0, place, column.title + arrow, theme, style);
  }
}

/** Paints the rows in sight, and returns where the columns went. */
export function paintTable<Row>(
  table: Table<Row>,
  canvas: Canvas,
  theme: Theme,
  focused: boolean,
): ColumnPlace<Row>[] {
  const { spec, top, cursor } = table;
  const count = spec.count();
  const first = spec.noHeader ? 0 : 1;
  const rows = canvas.height - first;
  const right = canvas.width - (count > rows ? 2 : 0);
  const places = placeColumns(table, spec.multiple ? 2 : 0, right);
  if (!spec.noHeader) paintHeader(table, canvas, places, theme, focused);
  if (count === 0) {
    const text = typeof spec.empty === 'function' ? spec.empty() : (spec.empty ?? 'Nothing to show');
    paintLine(canvas, 0, first, { text, style: 'muted' }, theme);
  }
  for (let position = top; position < Math.min(count, top + rows); position++) {
    const y = first + position - top;
    const index = table.order.indexAt(position);
    const row = spec.row(index);
    const rowStyle = resolveStyle(spec.rowStyle?.(row), theme);
    const cursorStyle = position === cursor ? styleId(focused ? theme.focus : theme.cursorRow) : 0;
    const base = over(rowStyle, cursorStyle);
    if (base) canvas.part({ x: 0, y, width: right, height: 1 }).fill(base);
    if (table.marked.has(index)) canvas.text(0, y, '*', over(styleId(theme.key), cursorStyle));
    for (const [order, place] of places.entries()) {
      const { column } = place;
      const width = place.width + (column.spills ? roomBefore(places[order + 1], row) : 0);
      const own = over(resolveStyle(column.style?.(row), theme), column.link?.(row) ? styleId(LINK) : 0);
      paintCell(
        canvas,
        y,
        { ...place, width },
        column.text(row),
        theme,
        over(over(rowStyle, own), cursorStyle),
      );
    }
  }
  if (rows > 0)
    paintScrollbar(
      canvas.part({ x: canvas.width - 1, y: first, width: 1, height: rows }),
      BigInt(top),
      BigInt(count),
      theme,
    );
  return places;
}
