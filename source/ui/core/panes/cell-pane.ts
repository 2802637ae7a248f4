// The hex pane when it shows anything but hex bytes in the order of the file.
import type { Settings } from '../../../commands/core/settings.js';
import { SPACE, type Canvas } from '../cells/canvas.js';
import { DIGITS, PLACEHOLDERS } from './byte-panes.js';
import type { Grid } from './grid.js';
import type { VisibleBytes } from './visible-bytes.js';

/** Paints the bytes `from` to `to` of the data, which are those of one cell and start in `column`. */
type CellPainter = (from: number, to: number, column: number, y: number) => void;

function digitPainter(
  canvas: Canvas,
  shift: number,
  { shape }: Grid,
  { bytes, states, styles }: VisibleBytes,
  settings: Settings,
): CellPainter {
  const { digitsAByte } = shape.format;
  const bits = 8 / digitsAByte;
  const digits = DIGITS[settings.case];
  const positions = Int32Array.from({ length: shape.columns }, (_, column) => shift + shape.position(column));
  return (from, to, column, y) => {
    for (let index = from; index < to; index++) {
      const x = positions[column + index - from]!;
      const state = states ? states[index]! : 0;
      for (let digit = 0; digit < digitsAByte; digit++) {
        const value = ((bytes[index]! << (digit * bits)) & 0xff) >> (8 - bits);
        canvas.put(x + digit, y, state ? PLACEHOLDERS[state]! : digits[value]!, styles[index]!);
      }
    }
  };
}

function numberPainter(canvas: Canvas, shift: number, { shape }: Grid, data: VisibleBytes): CellPainter {
  const { width } = shape.format;
  const numberAt = shape.format.numbersIn(data.bytes);
  return (from, to, column, y) => {
    const state = data.states?.subarray(from, to).find(Boolean);
    const text = state ? String.fromCharCode(PLACEHOLDERS[state]!).repeat(width) : numberAt(from, to - from);
    const [x, padding, style] = [
      shift + shape.cellStart(column),
      width - text.length,
      data.cellStyles[from]!,
    ];
    for (let at = 0; at < width; at++)
      canvas.put(x + at, y, at < padding ? SPACE : text.charCodeAt(at - padding), style);
  };
}

export function paintCells(
  canvas: Canvas,
  shift: number,
  grid: Grid,
  data: VisibleBytes,
  settings: Settings,
): void {
  const { shape, columns } = grid;
  const { size, digitsAByte, littleEndian } = shape.format;
  const { bytes, gapStyles } = data;
  const paint = (digitsAByte ? digitPainter : numberPainter)(canvas, shift, grid, data, settings);
  const isReversed = digitsAByte > 0 && littleEndian;
  let [column, y] = [data.first, 0];
  for (let from = 0; from < bytes.length;) {
    const to = Math.min(bytes.length, from + shape.cellLength(column) - (column % size));
    paint(from, to, column, y);
    column += to - from;
    const gapStyle = column < columns ? gapStyles[to - 1]! : 0;
    // Between reversed words lie the first byte of one and the last of the next, so a highlight must have both.
    const joins =
      !isReversed ||
      (gapStyles[from] === gapStyle && gapStyles[to + shape.cellLength(column) - 2] === gapStyle);
    if (gapStyle !== 0 && joins) canvas.put(shift + shape.cellStart(column) - 1, y, SPACE, gapStyle);
    if (column === columns) [column, y] = [0, y + 1];
    from = to;
  }
}
