// Where the inspector's rows go: in one list that scrolls, or side by side under the bytes.
import { MILLISECOND } from '../../engine/base/values/calendar.js';
import type { Codec } from '../../engine/base/values/codec.js';
import { VALUE_TYPES } from '../../engine/base/values/value-types.js';
import type { Size } from '../core/cells/canvas.js';

const GAP = 2;
/** From this width on, a panel that is too low for all its rows shows several columns. */
const WIDE = 60;

export interface RowPlace {
  readonly index: number;
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly labelWidth: number;
}

/** The most used come first, so that a small panel has them. The others keep the order of their table. */
const MOST_USED = 'u8 i8 u16 i16 u32 i32 u64 i64 f32 f64 bits time32 ascii utf8 utf16'.split(' ');

export const ROWS: readonly Codec[] = [
  ...MOST_USED.map((name) => VALUE_TYPES.find((type) => type.name === name)!),
  ...VALUE_TYPES.filter(({ name }) => !MOST_USED.includes(name)),
];

/** A fixed width for each type, so that nothing jumps as the caret moves. */
function valueWidth(codec: Codec): number {
  if (codec.kind === 'guid') return 36;
  if (codec.kind === 'date') return codec.step < MILLISECOND ? 29 : 25;
  if (codec.kind === 'character') return 16;
  if (codec.kind === 'float') return codec.size === 2 ? 12 : 24;
  // A byte adds up to 2.41 decimal digits, and there may be a sign.
  return Math.max(8, Math.ceil(codec.size * 2.41) + 1);
}

const labelWidthOf = (codecs: readonly Codec[]): number =>
  Math.max(...codecs.map(({ label }) => label.length));

/** `first` is the row that the panel started with last time; it moves only to bring `chosen` into sight. */
export function placeRows(codecs: readonly Codec[], size: Size, first: number, chosen: number): RowPlace[] {
  if (size.height < 1) return [];
  return (size.width < WIDE || size.height >= codecs.length ? placeInList : placeInColumns)(
    codecs,
    size,
    first,
    chosen,
  );
}

function placeInList(
  codecs: readonly Codec[],
  { width, height }: Size,
  first: number,
  chosen: number,
): RowPlace[] {
  const top = Math.max(0, Math.min(Math.max(first, chosen - height + 1), chosen, codecs.length - height));
  const labelWidth = labelWidthOf(codecs);
  return codecs.slice(top, top + height).map((_, y) => ({ index: top + y, x: 0, y, width, labelWidth }));
}

function placeInColumns(
  codecs: readonly Codec[],
  { width, height }: Size,
  first: number,
  chosen: number,
): RowPlace[] {
  const columns = Array.from({ length: Math.ceil(codecs.length / height) }, (_, column) => {
    const rows = codecs.slice(column * height, (column + 1) * height);
    const labelWidth = labelWidthOf(rows);
    return { rows, labelWidth, width: labelWidth + 1 + Math.max(...rows.map(valueWidth)) };
  });
  const fit = (from: number, to: number): boolean =>
    columns.slice(from, to + 1).reduce((sum, column) => sum + column.width + GAP, -GAP) <= width;
  const wanted = Math.floor(chosen / height);
  let start = Math.min(Math.floor(first / height), wanted);
  while (start < wanted && !fit(start, wanted)) start++;
  const places: RowPlace[] = [];
  for (let [column, x] = [start, 0]; column < columns.length; x += columns[column++]!.width + GAP) {
    const { rows, labelWidth } = columns[column]!;
    const needed = columns[column]!.width;
    // Part of a value would pass for the whole, and a label alone says nothing.
    if (column > start && x + needed > width) break;
    for (const y of rows.keys())
      places.push({ index: column * height + y, x, y, width: Math.min(needed, width - x), labelWidth });
  }
  return places;
}
