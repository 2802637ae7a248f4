import { HexinkError } from '../errors.js';

export interface DateStyle {
  readonly dateOrder: 'ymd' | 'dmy' | 'mdy';
  readonly dateSeparator: string;
}

export const ISO: DateStyle = { dateOrder: 'ymd', dateSeparator: '-' };

/** How values are read and shown. The settings supply all but the first two. */
export interface ValueStyle extends DateStyle {
  readonly littleEndian: boolean;
  /** Integers are shown in hex, as their bits. */
  readonly hex: boolean;
  readonly case: 'upper' | 'lower';
}

/** The style that no setting changes. */
export const PLAIN_STYLE: ValueStyle = { ...ISO, littleEndian: true, hex: false, case: 'lower' };

/** What some bytes mean as one type. */
export interface Reading {
  /** How many bytes the value takes. */
  readonly size: number;
  /** For people. It is safe to print, and `encode` reads it back if there is a value. */
  readonly text: string;
  /** For programs, whatever the style; a date is in ISO form. Null if the bytes are no value of the type. */
  readonly value: bigint | number | string | null;
}

/** The number grammar, which belongs to the commands layer. */
export interface NumberGrammar {
  parseInteger(text: string): bigint;
  parseDecimal(text: string): number;
}

/** A value as someone typed it, with all that is needed to turn it into bytes. */
export interface ValueInput {
  readonly text: string;
  readonly style: ValueStyle;
  readonly grammar: NumberGrammar;
  /** The bytes that the value replaces, for a type that keeps part of them or pads to their length. */
  readonly old?: Uint8Array;
  /** The bytes that follow can move, so there is no need to pad. */
  readonly mayResize?: boolean;
}

export type Sign = 'unsigned' | 'signed';

/** A sign bit, an exponent and a fraction, laid out as in IEEE 754. */
export interface FloatFormat {
  readonly size: number;
  readonly exponentBits: number;
  fromBits(bits: bigint): number;
  /** Rounds to the nearest, and to even on a tie. */
  toBits(value: number): bigint;
}

export interface CodecBase {
  /** As it is spelled in commands. */
  readonly name: string;
  /** As the inspector shows it. */
  readonly label: string;
  /** How a value is stored, for the reference. */
  readonly summary: string;
  /** A value as it is typed and shown. */
  readonly example: string;
  /** The most bytes that a value takes. */
  readonly size: number;
  /** True if some values take fewer. */
  readonly sizeVaries?: boolean;
  /** Reads from the start of `bytes`; undefined if they end before the value does. */
  decode(bytes: Uint8Array, style: ValueStyle): Reading | undefined;
  /** Refuses text that is no value of the type, or one that does not fit. */
  encode(input: ValueInput): Uint8Array;
}

/** One type of value, to and from bytes. */
export type Codec = CodecBase &
  (
    | { readonly kind: 'integer'; readonly sign: Sign }
    | { readonly kind: 'float'; readonly format: FloatFormat }
    /** `step` is its precision, in 100 ns. `counter` is there if it is stored as a plain count of steps. */
    | { readonly kind: 'date'; readonly step: bigint; readonly counter?: Sign }
    | { readonly kind: 'leb128' | 'binary' | 'character' | 'guid' | 'address' }
  );

export function noValue(size: number, text: string): Reading {
  return { size, text, value: null };
}

export function inCase(digits: string, style: ValueStyle): string {
  return style.case === 'upper' ? digits.toUpperCase() : digits;
}

export function readUnsigned(bytes: Uint8Array, size: number, littleEndian: boolean): bigint {
  let value = 0n;
  for (let index = 0; index < size; index++) {
    value = (value << 8n) | BigInt(bytes[littleEndian ? size - 1 - index : index]!);
  }
  return value;
}

/** The low `size` bytes of a value, in two's complement. */
export function integerBytes(value: bigint, size: number, littleEndian: boolean): Uint8Array {
  const bytes = Uint8Array.from({ length: size }, (_, index) => Number((value >> BigInt(8 * index)) & 0xffn));
  return littleEndian ? bytes : bytes.reverse();
}

/** The lowest and the highest integer of a width. */
export function integerLimits(bits: number, signed: boolean): readonly [low: bigint, high: bigint] {
  const span = 1n << BigInt(bits);
  return signed ? [-span / 2n, span / 2n - 1n] : [0n, span - 1n];
}

export function checkFit(value: bigint, name: string, bits: number, signed: boolean): bigint {
  const [low, high] = integerLimits(bits, signed);
  if (value < low || value > high) throw new HexinkError(`${value} does not fit ${name} (${low} to ${high})`);
  return value;
}
