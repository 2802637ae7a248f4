// What is typed into a cell that is one number: octal, decimal, signed or float.
import { HexinkError } from '../../engine/base/errors.js';
import { lengthOf, type Range } from '../../engine/base/range.js';
import { counted, quoted } from '../../engine/base/text/format.js';
import { integerLimits } from '../../engine/base/values/codec.js';
import { decodeNumber, encodeNumber, type NumberType } from '../../engine/base/values/number-types.js';
import { extentOf } from '../../engine/document/selection.js';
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

/** Whoever types over a hit means its bytes, and a cell that begins before it holds others too. */
export function checkSelectionIsOnCells(view: View, settings: Settings): void {
  const start = view.selection && extentOf(view.selection).start;
  if (start !== undefined && placeOfCell(start, settings).start !== start)
    throw new HexinkError(
      'the selection starts inside a cell; use Replace or Fill, or Esc to type in the cell',
    );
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
  if (text.includes(','))
    throw new HexinkError(`${quoted(text)} has a comma; a number has digits and at most a point`);
  if (type.kind === 'float') {
    const bytes = encodeNumber(type, parseDecimal(text));
    const isLost = /^[^e]*[1-9]/i.test(text) && decodeNumber(type, bytes) === 0;
    if (isLost) throw new HexinkError(`${text} is too small for ${type.name}`);
    return bytes;
  }
  // The cells say which base it is in, so leading zeros leave no doubt.
  if (settings.cells !== 'octal')
    return encodeNumber(type, parseInteger(text.replace(/^([-+]?)0+(?=\d)/, '$1')));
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

/** The bytes of whole cells from the caret on, written as the hex pane shows them. */
export function bytesOfCells(view: View, text: string, settings: Settings): Uint8Array {
  const { kind, size, digitsAByte, littleEndian } = cellFormatOf(settings);
  if (placeOfCell(view.caret, settings).start !== view.caret)
    throw new HexinkError('the caret is inside a cell; move it to the start of one');
  if (!digitsAByte) return encodeCells(view, text, settings).bytes;
  const digits = text.replace(/\b0[xb](?=\w{2})|[\s,]/gi, (found) =>
    kind === 'hex' && /b/i.test(found) ? found : '',
  );
  const unit = digitsAByte * (littleEndian ? size : 1);
  if (!(kind === 'hex' ? /^[\da-f]*$/i : /^[01]*$/).test(digits) || digits.length % unit !== 0)
    throw new HexinkError(`${quoted(text)} is not whole cells of ${unit} ${kind} digits`);
  const length = digits.length / digitsAByte;
  return Uint8Array.from({ length }, (_, index) => {
    const at = littleEndian ? index + size - 1 - 2 * (index % size) : index;
    return parseInt(digits.slice(at * digitsAByte, (at + 1) * digitsAByte), kind === 'hex' ? 16 : 2);
  });
}
