// Any row, a byte at a time. The kernel does the common rows faster, and is tested against this.
import { byteClass } from '../base/byte-class.js';
import { CONTINUATION, UNPRINTABLE } from '../base/text/code-page.js';
import { hexByte } from '../base/text/format.js';
import { cellWidth, escapeControls } from '../base/text/terminal-text.js';
import type { CellFormat } from '../base/values/cell-format.js';
import type { Decoration, DumpMark } from './decoration.js';
import { formatAddress, type RowLayout } from './layout.js';
import type { Span } from './paper.js';

export interface Row {
  readonly address: bigint;
  /** Fewer than the width in a last row. */
  readonly bytes: Uint8Array;
  readonly glyphs: Uint32Array;
  readonly decoration: Decoration;
  /** The first byte's position in the decoration. */
  readonly position: number;
}

const LOWER = Array.from({ length: 256 }, (_, byte) => hexByte(byte));
const UPPER = LOWER.map((digits) => digits.toUpperCase());
const BITS = LOWER.map((_, byte) => byte.toString(2).padStart(8, '0'));

const CAPTION_ROOM = 48;

/** Joins neighbours of one style. */
class Line {
  readonly spans: { text: string; tone?: Span['tone']; mark?: DumpMark }[] = [];

  add(text: string, tone?: Span['tone'], mark?: DumpMark): void {
    const last = this.spans.at(-1);
    if (text === '') return;
    const isSame = last && last.mark === mark && (mark !== undefined || last.tone === tone);
    if (isSame || (last && !last.mark && !mark && !tone && text.trim() === '')) last.text += text;
    else this.spans.push({ text, tone, mark });
  }

  cell(text: string, byte: number | undefined, mark: DumpMark | undefined): void {
    if (mark?.hides) this.add(' '.repeat(text.length));
    else this.add(text, byte === undefined ? undefined : byteClass(byte), mark);
  }
}

/** What stands in a column: its text, and the column of the byte that it shows. */
type Shown = (column: number) => readonly [text: string, source: number];

/** A number stands in the first column of its cell. Where there is no byte, the text is blank. */
function cellsOf(cells: CellFormat, { width, upperCase }: RowLayout, bytes: Uint8Array): Shown {
  const { size, digitsAByte, littleEndian, kind } = cells;
  const numberAt = digitsAByte ? undefined : cells.numbersIn(bytes);
  const digits = kind === 'binary' ? BITS : upperCase ? UPPER : LOWER;
  return (column) => {
    const index = column % size;
    const length = Math.min(size, width - column + index);
    if (numberAt) {
      const present = Math.min(length, bytes.length - column);
      return [index > 0 ? '' : (present > 0 ? numberAt(column, present) : '').padStart(cells.width), column];
    }
    const source = littleEndian ? column + length - 1 - 2 * index : column;
    return [source < bytes.length ? digits[bytes[source]!]! : ' '.repeat(digitsAByte), source];
  };
}

function addHex(line: Line, layout: RowLayout, { bytes, decoration, position }: Row): void {
  const { gaps, width, upperCase, cells } = layout;
  const { top, opening, closing } = decoration;
  const digits = upperCase ? UPPER : LOWER;
  const shown = cells && cellsOf(cells, layout, bytes);
  const isWideNumber = cells && !cells.digitsAByte && cells.size > 1;
  let previous: DumpMark | undefined;
  for (let column = 0; column <= width; column++) {
    const cell = column < width ? shown?.(column) : undefined;
    if (cell?.[0] === '') continue;
    const source = cell?.[1] ?? column;
    const byte = bytes[source];
    const mark = byte === undefined ? undefined : top?.[position + source];
    const close = (column > 0 && column <= bytes.length && closing.get(position + column - 1)) || '';
    const open = (byte !== undefined && opening.get(position + column)) || '';
    const spaces = ' '.repeat(Math.max(0, gaps[column]! - close.length - open.length));
    line.add(close, undefined, previous);
    line.add(spaces, undefined, mark === previous && !mark?.hides ? mark : undefined);
    line.add(open, undefined, mark);
    const text = cell?.[0] ?? (byte === undefined ? '  ' : digits[byte]!);
    if (byte !== undefined) line.cell(text, isWideNumber ? undefined : byte, mark);
    else if (column < width) line.add(text);
    previous = mark;
  }
}

/** Gives the cells that it took: one more than the bytes, if a wide character starts on the last. */
function addText(
  line: Line,
  { unprintable }: RowLayout,
  { bytes, glyphs, decoration, position }: Row,
): number {
  let cells = 0;
  for (let column = 0; column < bytes.length; column++) {
    if (cells > column) continue;
    const glyph = glyphs[column]!;
    const mark = decoration.top?.[position + column];
    const isBlank = glyph === CONTINUATION || mark?.hides;
    const text = isBlank ? ' ' : glyph === UNPRINTABLE ? unprintable : String.fromCodePoint(glyph);
    line.cell(text, bytes[column], mark);
    cells += !isBlank && glyph >= 0x1100 ? cellWidth(glyph) : 1;
  }
  return cells;
}

function addCaptions(line: Line, marks: readonly DumpMark[], padding: number): void {
  const rank = ({ isMinor }: DumpMark): number => Number(isMinor ?? false);
  const shown: Span[] = [];
  let room = CAPTION_ROOM;
  for (const mark of marks.toSorted((a, b) => rank(a) - rank(b) || Number(a.range.start - b.range.start))) {
    const characters = [...escapeControls(mark.caption!.slice(0, 2 * CAPTION_ROOM))];
    const fits = characters.length <= room;
    shown.push({
      text: fits ? characters.join('') : `${characters.slice(0, Math.max(0, room - 3)).join('')}...`,
      mark,
    });
    if (!fits) break;
    room -= characters.length + 2;
  }
  for (const [index, { text, mark }] of shown.entries()) {
    line.add(' '.repeat(index === 0 ? 2 + padding : 2));
    line.add(text, undefined, mark);
  }
}

export function paintRow(layout: RowLayout, row: Row): Span[] {
  const line = new Line();
  line.add(formatAddress(row.address, layout) + layout.afterOffset);
  addHex(line, layout, row);
  line.add(layout.textBar);
  const cells = addText(line, layout, row);
  line.add(layout.textBar);
  addCaptions(line, row.decoration.captioned.get(row.position / layout.width) ?? [], layout.width - cells);
  return line.spans;
}
