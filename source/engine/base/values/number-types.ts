import { HexinkError } from '../errors.js';

/** One of the ten machine number types, in one byte order. Integers are bigints; floats are numbers. */
export interface NumberType {
  /** As it is spelled in commands: `u32be`, `f64`. */
  readonly name: string;
  readonly kind: 'unsigned' | 'signed' | 'float';
  readonly size: 1 | 2 | 4 | 8;
  readonly littleEndian: boolean;
}

export const NUMBER_TYPE_NAMES = [
  'u8',
  'i8',
  'u16',
  'i16',
  'u32',
  'i32',
  'u64',
  'i64',
  'f32',
  'f64',
] as const;

const KINDS = { u: 'unsigned', i: 'signed', f: 'float' } as const;

export function numberType(spelling: string): NumberType | undefined {
  const name = spelling.toLowerCase();
  const match = /^(?:([ui])(8|16|32|64)|(f)(32|64))(le|be)?$/.exec(name);
  if (!match) return undefined;
  const kind = KINDS[(match[1] ?? match[3]) as keyof typeof KINDS];
  const size = (Number(match[2] ?? match[4]) / 8) as NumberType['size'];
  return { name, kind, size, littleEndian: match[5] !== 'be' };
}

/** The bytes of a value. One that does not fit the type is refused. */
export function encodeNumber(type: NumberType, value: bigint | number): Uint8Array {
  const view = new DataView(new ArrayBuffer(8));
  if (type.kind === 'float') {
    const float = Number(value);
    if (type.size === 8) view.setFloat64(0, float, true);
    else if (Number.isFinite(float) === Number.isFinite(Math.fround(float))) view.setFloat32(0, float, true);
    else throw new HexinkError(`${value} does not fit ${type.name}`);
  } else {
    const span = 1n << BigInt(type.size * 8);
    const low = type.kind === 'signed' ? -span / 2n : 0n;
    if (value < low || value >= low + span) {
      throw new HexinkError(`${value} does not fit ${type.name} (${low} to ${low + span - 1n})`);
    }
    view.setBigInt64(0, BigInt(value), true);
  }
  const bytes = new Uint8Array(view.buffer.slice(0, type.size));
  return type.littleEndian ? bytes : bytes.reverse();
}

export function decodeNumber(type: NumberType, bytes: Uint8Array): bigint | number {
  const padded = new Uint8Array(8);
  padded.set(bytes.subarray(0, type.size));
  if (!type.littleEndian) padded.subarray(0, type.size).reverse();
  const view = new DataView(padded.buffer);
  if (type.kind === 'float') return type.size === 4 ? view.getFloat32(0, true) : view.getFloat64(0, true);
  const value = view.getBigUint64(0, true);
  return type.kind === 'signed' ? BigInt.asIntN(type.size * 8, value) : value;
}
