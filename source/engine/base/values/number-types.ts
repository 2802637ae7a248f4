// The integers and floats of the table, as arithmetic and range searches need them.
import { HexinkError } from '../errors.js';
import { checkFit, integerBytes, readUnsigned, type FloatFormat } from './codec.js';
import { bitsOfFloat, DOUBLE, SINGLE } from './floats.js';
import { findType, type OrderedType } from './type-names.js';
import { VALUE_TYPES, type ValueType } from './value-types.js';

/** An integer or a float of fixed size, in one byte order. Integers are bigints; floats are numbers. */
export type NumberType = {
  /** Never an alias, because recovery logs store it: `u32be`, `f64`. */
  readonly name: string;
  readonly size: number;
  readonly littleEndian: boolean;
} & ({ readonly kind: 'unsigned' | 'signed' } | { readonly kind: 'float'; readonly format: FloatFormat });

/** Undefined for a type that is no such number. */
export function asNumberType({ type, littleEndian }: OrderedType): NumberType | undefined {
  const order = littleEndian === undefined ? '' : littleEndian ? 'le' : 'be';
  const shared = { name: type.name + order, size: type.size, littleEndian: littleEndian ?? true };
  if (type.kind === 'float') return { ...shared, kind: 'float', format: type.format };
  return type.kind === 'integer' ? { ...shared, kind: type.sign } : undefined;
}

export const NUMBER_TYPES: readonly ValueType[] = VALUE_TYPES.filter((type) => asNumberType({ type }));

export function numberType(name: string): NumberType | undefined {
  const found = findType(name);
  return found && asNumberType(found);
}

/** True for the types that `DataView` and SIMD lanes have. */
export function isMachineType(type: NumberType): boolean {
  if (type.kind === 'float') return type.format === SINGLE || type.format === DOUBLE;
  return [1, 2, 4, 8].includes(type.size);
}

/** The bytes of a value. One that does not fit the type is refused. */
export function encodeNumber(type: NumberType, value: bigint | number): Uint8Array {
  const { name, size, littleEndian } = type;
  const bits =
    type.kind === 'float'
      ? bitsOfFloat(Number(value), type.format)
      : checkFit(BigInt(value), name, size * 8, type.kind === 'signed');
  if (bits === undefined) throw new HexinkError(`${value} does not fit ${name}`);
  return integerBytes(bits, size, littleEndian);
}

export function decodeNumber(type: NumberType, bytes: Uint8Array): bigint | number {
  const bits = readUnsigned(bytes, type.size, type.littleEndian);
  if (type.kind === 'float') return type.format.fromBits(bits);
  return type.kind === 'signed' ? BigInt.asIntN(type.size * 8, bits) : bits;
}
