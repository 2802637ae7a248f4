// What is typed into a cell that is one number: octal, decimal, signed or float.
import { HexinkError } from '../../engine/base/errors.js';
import { lengthOf, type Range } from '../../engine/base/range.js';
import { counted, quoted } from '../../engine/base/text/format.js';
import { integerLimits } from '../../engine/base/values/codec.js';
import { encodeNumber, type NumberType } from '../../engine/base/values/number-types.js';
import type { View } from '../../engine/document/view.js';
import { cellAt, cellFormatOf, placeOfCell } from '../core/caret-cell.js';
import { parseDecimal, parseInteger } from '../core/grammar/number.js';
import type { Settings } from '../core/settings.js';

/** The bytes that a whole cell typed at `offset` becomes. In insert mode and past the end they are new. */
export function cellToType(view: View, offset: bigint, settings: Settings): Range {
  const { document, insertMode } = view;
  if (!insertMode && offset < document.bounds.end) return cellAt(view, offset, settings);
  const place = placeOfCell(offset, settings);
  if (offset < document.bounds.end || place.start === offset) return place;
  const lacking = counted(place.end - offset, 'byte');
  throw new HexinkError(document.fixedSizeReason ?? `no cell can follow the last, which is ${lacking} short`);
}

export function typeOfCell(cell: Range, settings: Settings): NumberType {
  const format = cellFormatOf(settings);
  const type = format.typeOf(Number(lengthOf(cell)));
  if (type) return type;
  throw new HexinkError(`this cell has ${counted(lengthOf(cell), 'byte')}, and a float needs ${format.size}`);
}

/** Such as `u8 (0 to 255)`. */
export function describeType({ name, kind, size }: NumberType, { cells }: Settings): string {
  if (kind === 'float' || size > 8) return name;
  const [low, high] = integerLimits(size * 8, kind === 'signed');
  return `${name} (${low} to ${cells === 'octal' ? `${high.toString(8)} in octal` : high})`;
}

/** Refuses what is no number or does not fit. */
export function encodeCell(text: string, type: NumberType, settings: Settings): Uint8Array {
  if (type.kind === 'float') return encodeNumber(type, parseDecimal(text));
  if (settings.cells !== 'octal') return encodeNumber(type, parseInteger(text));
  if (!/^[0-7]+$/.test(text)) throw new HexinkError(`${quoted(text)} is not octal`);
  const value = BigInt(`0o${text}`);
  if (value >> BigInt(type.size * 8))
    throw new HexinkError(`${text} does not fit ${describeType(type, settings)}`);
  return encodeNumber(type, value);
}

/** The bytes of numbers that spaces part, a cell each from the caret's on, and where they start. */
export function encodeCells(
  view: View,
  text: string,
  settings: Settings,
): { start: bigint; bytes: Uint8Array } {
  const { start } = cellToType(view, view.caret, settings);
  let offset = start;
  const cells = text
    .trim()
    .split(/\s+/)
    .map((word) => {
      const cell = cellToType(view, offset, settings);
      offset = cell.end;
      return encodeCell(word, typeOfCell(cell, settings), settings);
    });
  return { start, bytes: Buffer.concat(cells) };
}
