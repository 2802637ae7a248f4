// Numbers that take some bits of a run of bytes. Big-endian bits count from the top of each byte.
import { integerBytes, readUnsigned } from '../../base/values/codec.js';
import type { LeafField } from './leaf-field.js';

function layoutOf({ place, offset, size, span, littleEndian }: LeafField): [shift: bigint, width: number] {
  const [before, width] = [(place.offset - offset) * 8, span * 8];
  return [BigInt(littleEndian ? before : size * 8 - before - width), width];
}

export function readBits(field: LeafField): bigint {
  const [shift, width] = layoutOf(field);
  return BigInt.asUintN(
    width,
    field.stream.reader.unsigned(field.offset, field.size, field.littleEndian) >> shift,
  );
}

/** The bytes that the field has a bit in, with `value` in its place. */
export function withBits(field: LeafField, value: bigint): Uint8Array {
  const { size, littleEndian } = field;
  const [shift, width] = layoutOf(field);
  const mask = ((1n << BigInt(width)) - 1n) << shift;
  const whole = readUnsigned(field.bytes(), size, littleEndian);
  return integerBytes((whole & ~mask) | (value << shift), size, littleEndian);
}
