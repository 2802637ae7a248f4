// How a group of bytes is shown as one cell, on screen and in a dump.
import { memoize } from '../memoize.js';
import { formatBytes } from '../text/format.js';
import { integerLimits } from './codec.js';
import { formatFloat } from './floats.js';
import { numberReader } from './number-access.js';
import { numberType, type NumberType } from './number-types.js';

export const CELL_KINDS = ['hex', 'binary', 'octal', 'decimal', 'signed', 'float'] as const;
export const BYTE_ORDERS = ['none', 'little', 'big'] as const;

export type CellKind = (typeof CELL_KINDS)[number];
export type ByteOrder = (typeof BYTE_ORDERS)[number];

/** By the size of a float: the characters of its longest value, such as `-1.17549435e-38`. */
const FLOAT_WIDTHS: Readonly<Record<number, number>> = { 2: 10, 4: 15, 8: 24 };

export const isFloatSize = (size: number): boolean => size in FLOAT_WIDTHS;

const DIGITS_A_BYTE: Partial<Record<CellKind, number>> = { hex: 2, binary: 8 };

/**
 * In hex and binary each byte has digits of its own. In the other kinds a cell is one number. A cell that has
 * fewer bytes than `size` is short.
 */
export class CellFormat {
  /** The bytes of a full cell: the group, or 4 for floats in a group that is no float's size. */
  readonly size: number;
  /** 0 if a cell is one number. */
  readonly digitsAByte: number;
  /** With no order given, digits stand as in the file, and a number is little-endian as DATA is. */
  readonly littleEndian: boolean;
  /** True if a cell is shown and typed as a whole. Otherwise the group only sets the spacing of the bytes. */
  readonly isWhole: boolean;
  /** Hex bytes in the order of the file. */
  readonly isPlain: boolean;
  /** The characters of a full cell. */
  readonly width: number;
  private readonly types: NumberType[] = [];

  constructor(
    readonly kind: CellKind,
    group: number,
    order: ByteOrder,
  ) {
    this.size = kind === 'float' && !isFloatSize(group) ? 4 : group;
    this.digitsAByte = DIGITS_A_BYTE[kind] ?? 0;
    this.littleEndian = this.digitsAByte ? order === 'little' && group > 1 : order !== 'big';
    this.isWhole = !this.digitsAByte || this.littleEndian;
    this.isPlain = kind === 'hex' && !this.isWhole;
    this.width = this.digitsAByte * this.size || this.widthOfNumber();
  }

  /** The characters of a cell that the row's end cuts to `length` bytes. */
  widthOf(length: number): number {
    return this.digitsAByte * length || this.width;
  }

  /** The type of a cell of `length` bytes. A short float has none. */
  typeOf(length: number): NumberType | undefined {
    const { kind, littleEndian } = this;
    const suffix = `${length * 8}${length === 1 ? '' : littleEndian ? 'le' : 'be'}`;
    if (kind === 'float')
      return length === this.size ? (this.types[length] ??= numberType(`f${suffix}`)!) : undefined;
    // A group may have a size that the table of types has no name for.
    return (this.types[length] ??= {
      name: `${kind === 'signed' ? 'i' : 'u'}${suffix}`,
      kind: kind === 'signed' ? 'signed' : 'unsigned',
      size: length,
      littleEndian,
    });
  }

  /** Gives the number in the `length` bytes at `at`, in no more than `width` characters. */
  numbersIn(bytes: Uint8Array): (at: number, length: number) => string {
    const readerOf = memoize((type: NumberType) => numberReader(type, bytes));
    const readFull = readerOf(this.typeOf(this.size)!);
    return (at, length) => {
      const type = this.typeOf(length);
      if (!type) return `<${formatBytes(bytes.subarray(at, at + length), '')}>`;
      const value = (length === this.size ? readFull : readerOf(type))(at);
      if (type.kind === 'float') {
        const text = formatFloat(Number(value), type.format);
        return text.length > this.width ? Number(text).toExponential() : text;
      }
      return this.kind === 'octal'
        ? value.toString(8).padStart(Math.ceil((length * 8) / 3), '0')
        : `${value}`;
    };
  }

  private widthOfNumber(): number {
    const { kind, size } = this;
    if (kind === 'float') return FLOAT_WIDTHS[size]!;
    const [low, high] = integerLimits(size * 8, kind === 'signed');
    return (kind === 'signed' ? low : high).toString(kind === 'octal' ? 8 : 10).length;
  }
}
