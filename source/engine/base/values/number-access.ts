// Reading and writing many numbers of one type where they lie, for the loops that no kernel serves.
import { asBuffer } from '../as-buffer.js';
import { integerBytes } from './codec.js';
import { decodeNumber, isMachineType, type NumberType } from './number-types.js';

/** The widest integer that `Buffer` reads and writes as a number. */
const NARROW = 6;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** An integer comes as a number where that is exact, which is faster than a bigint. */
export function numberReader(type: NumberType, bytes: Uint8Array): (at: number) => bigint | number {
  const { size, littleEndian } = type;
  if (isMachineType(type)) {
    const view = viewOf(bytes);
    const integer = `${size === 8 ? 'Big' : ''}${type.kind === 'signed' ? 'Int' : 'Uint'}`;
    const read =
      view[`get${type.kind === 'float' ? 'Float' : integer}${size * 8}` as 'getFloat64'].bind(view);
    return (at) => read(at, littleEndian);
  }
  if (size > NARROW) return (at) => decodeNumber(type, bytes.subarray(at, at + size));
  const buffer = asBuffer(bytes);
  const read =
    buffer[`read${type.kind === 'signed' ? '' : 'U'}Int${littleEndian ? 'LE' : 'BE'}`].bind(buffer);
  return type.kind === 'float'
    ? (at) => type.format.fromBits(BigInt(read(at, size)))
    : (at) => read(at, size);
}

/** It stores the low bits of a value. */
export function integerWriter(
  { size, littleEndian }: NumberType,
  bytes: Uint8Array,
): (at: number, value: bigint) => void {
  const view = viewOf(bytes);
  if (size === 8) return (at, value) => view.setBigUint64(at, value, littleEndian);
  if (size > NARROW) return (at, value) => bytes.set(integerBytes(value, size, littleEndian), at);
  const buffer = asBuffer(bytes);
  const write = buffer[littleEndian ? 'writeUIntLE' : 'writeUIntBE'].bind(buffer);
  return (at, value) => void write(Number(BigInt.asUintN(size * 8, value)), at, size);
}

/** It rounds to the type's precision, and what is too large becomes an infinity. */
export function floatWriter(
  type: NumberType & { kind: 'float' },
  bytes: Uint8Array,
): (at: number, value: number) => void {
  if (isMachineType(type)) {
    const view = viewOf(bytes);
    const write = view[type.size === 4 ? 'setFloat32' : 'setFloat64'].bind(view);
    return (at, value) => write(at, value, type.littleEndian);
  }
  const writeBits = integerWriter(type, bytes);
  return (at, value) => writeBits(at, type.format.toBits(value));
}
