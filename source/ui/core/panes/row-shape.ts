import { cellFormatOf } from '../../../commands/core/caret-cell.js';
import type { Settings } from '../../../commands/core/settings.js';
import type { CellFormat } from '../../../engine/base/values/cell-format.js';

/** Between the two panes. */
const GAP = 2;

/** Where things stand in a row of so many bytes, counted from the first pane that shows. */
export class RowShape {
  readonly format: CellFormat;
  /** 0 for a pane that is hidden. */
  readonly hexWidth: number;
  readonly textWidth: number;
  readonly textStart: number;

  constructor(
    settings: Settings,
    readonly columns: number,
  ) {
    const { size } = (this.format = cellFormatOf(settings));
    const last = columns - 1 - ((columns - 1) % size);
    const hasHex = settings.hexPane || !settings.textPane;
    this.hexWidth = hasHex ? this.cellStart(last) + this.cellWidth(last) : 0;
    this.textWidth = settings.textPane ? columns : 0;
    this.textStart = this.hexWidth + (hasHex && settings.textPane ? GAP : 0);
  }

  get width(): number {
    return this.textStart + this.textWidth;
  }

  /** Of the cell that holds a column. Ungrouped hex bytes get a wider space after every eighth. */
  cellStart(column: number): number {
    const { size, width, isPlain } = this.format;
    return Math.floor(column / size) * (width + 1) + (isPlain && size === 1 ? column >> 3 : 0);
  }

  cellWidth(column: number): number {
    return this.format.widthOf(this.cellLength(column));
  }

  /** The bytes of the cell that holds a column. The row's end may cut it short. */
  cellLength(column: number): number {
    const { size } = this.format;
    return Math.min(size, this.columns - column + (column % size));
  }

  /** Where a byte's digits start; for a number, where its cell does. */
  position(column: number): number {
    const { size, digitsAByte, littleEndian } = this.format;
    const index = littleEndian ? this.cellLength(column) - 1 - (column % size) : column % size;
    return this.cellStart(column) + index * digitsAByte;
  }

  /** The column shown at `x`, or else just before it. All of a number counts as its first byte. */
  columnAt(x: number): number {
    let nearest = this.format.digitsAByte && this.format.littleEndian ? this.cellLength(0) - 1 : 0;
    for (let column = 0; column < this.columns; column++) {
      const position = this.position(column);
      if (position <= x && position > this.position(nearest)) nearest = column;
    }
    return nearest;
  }
}

/** The row that the settings ask for. Unless they give its width, it holds what fits in `room`. */
export function fitRow(settings: Settings, room: number): RowShape {
  const { width } = settings;
  if (typeof width === 'number') return new RowShape(settings, width);
  const { size, isWhole } = cellFormatOf(settings);
  let columns = width === 'auto' ? 100 : 16;
  while (columns > 1 && new RowShape(settings, columns).width > room) columns--;
  const steps = [Math.max(8, size), 4, 2, 1].filter((step) => !isWhole || step % size === 0);
  const step = steps.find((candidate) => candidate <= columns) ?? size;
  return new RowShape(settings, Math.max(step, columns - (columns % step)));
}
