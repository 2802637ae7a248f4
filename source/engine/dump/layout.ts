import { ASCII, type CodePage } from '../base/text/code-page.js';
import type { CellFormat } from '../base/values/cell-format.js';
import type { AddressMap } from '../document/byte-source.js';

export type Dialect = 'hexink' | 'xxd' | 'hexdump';

/** What all the rows of a dump have in common. */
export interface RowStyle {
  readonly dialect: Dialect;
  readonly group: number;
  /** Absent for hex bytes in the order of the file. Its size is the group. */
  readonly cells?: CellFormat;
  readonly codePage: CodePage;
  readonly unprintable: string;
  readonly upperCase: boolean;
  readonly decimalOffsets: boolean;
  /** The fewest digits in an offset. */
  readonly offsetDigits: number;
}

export interface RowLayout extends RowStyle {
  readonly width: number;
  /** The spaces before each byte, and then those after the last. Brackets take their place. */
  readonly gaps: readonly number[];
  readonly afterOffset: string;
  /** Stands on both sides of the text. */
  readonly textBar: string;
}

export function defaultStyle(dialect: Dialect): RowStyle {
  return {
    dialect,
    group: dialect === 'xxd' ? 2 : 1,
    codePage: ASCII,
    unprintable: '.',
    upperCase: false,
    decimalOffsets: false,
    offsetDigits: 8,
  };
}

/** `room` gives, by column, the brackets that must fit before it. */
export function rowLayout(style: RowStyle, width: number, room: readonly number[] = []): RowLayout {
  const { dialect, group } = style;
  const isXxd = dialect === 'xxd';
  const hasHalves = group === 1 && !isXxd && !style.cells;
  const gap = (column: number): number => {
    const brackets = room[column] ?? 0;
    if (column === 0 || column === width) return Math.max(isXxd && column === 0 ? 1 : 2, brackets + 1);
    const usual = column % group !== 0 ? 0 : hasHalves && column % 8 === 0 ? 2 : 1;
    return Math.max(usual, brackets);
  };
  return {
    ...style,
    width,
    gaps: Array.from({ length: width + 1 }, (_, column) => gap(column)),
    afterOffset: isXxd ? ':' : '',
    textBar: dialect === 'hexdump' ? '|' : '',
  };
}

/** Enough for every row before `end`, so that the column keeps one width. */
export function digitsFor(addresses: AddressMap, end: bigint, radix: number): number {
  return Math.max(8, addresses.toAddress(end > 0n ? end - 1n : 0n).toString(radix).length);
}

export function formatAddress(address: bigint, style: RowStyle): string {
  const digits = address.toString(style.decimalOffsets ? 10 : 16).padStart(style.offsetDigits, '0');
  return style.upperCase ? digits.toUpperCase() : digits;
}

/** The characters that a byte's column takes. A number takes them all in its first. */
export function columnWidth({ cells }: RowStyle, column: number): number {
  if (!cells) return 2;
  return cells.digitsAByte || (column % cells.size === 0 ? cells.width : 0);
}

/** The characters that a full row takes. */
export function rowLength(layout: RowLayout): number {
  const { offsetDigits, afterOffset, gaps, width, textBar } = layout;
  return gaps.reduce(
    (sum, gap, column) => sum + gap + (column < width ? columnWidth(layout, column) : 0),
    offsetDigits + afterOffset.length + width + 2 * textBar.length,
  );
}
