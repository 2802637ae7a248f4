import { HexinkError } from '../errors.js';
import { formatBytes, quoted } from '../text/format.js';
import { inCase, integerBytes, readUnsigned, type Codec } from './codec.js';
import type { DateFormat } from './date-codec.js';
import { startOf } from './dates.js';

const SIZE = 16;
const EPOCH = startOf(1582, 10, 15);

/** Between stored and written order, either way: only the first three groups follow the byte order. */
function reordered(bytes: Uint8Array, littleEndian: boolean): Uint8Array {
  const copy = Uint8Array.from(bytes.subarray(0, SIZE));
  if (littleEndian)
    for (const group of [copy.subarray(0, 4), copy.subarray(4, 6), copy.subarray(6, 8)]) group.reverse();
  return copy;
}

export const GUID: Codec = {
  kind: 'guid',
  name: 'guid',
  label: 'GUID',
  summary: 'The first three groups follow the byte order',
  example: 'c12a7328-f81f-11d2-ba4b-00a0c93ec93b',
  size: SIZE,
  decode(bytes, style) {
    if (bytes.length < SIZE) return undefined;
    const digits = formatBytes(reordered(bytes, style.littleEndian), '');
    const value = digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    return { size: SIZE, value, text: inCase(value, style) };
  },
  encode({ text, style }) {
    const bare = text.trim().replace(/^\{(.*)\}$/, '$1');
    if (!/^[\da-f]{8}(-?[\da-f]{4}){4}[\da-f]{8}$/i.test(bare)) {
      throw new HexinkError(`${quoted(text)} is not a GUID; write 32 hex digits, grouped 8-4-4-4-12`);
    }
    return reordered(Buffer.from(bare.replaceAll('-', ''), 'hex'), style.littleEndian);
  },
};

/** Writing makes the GUID one of version 1, and keeps its last eight bytes. */
export const GUID_TIME: DateFormat = {
  name: 'guid-time',
  label: 'GUID time',
  summary:
    'The time of a version 1 GUID. Setting a value or a field keeps the last eight bytes, and a search ignores them. As DATA it is a whole GUID that ends in zeros',
  size: SIZE,
  limits: [EPOCH, EPOCH + (1n << 60n) - 1n],
  step: 1n,
  read(bytes, littleEndian) {
    const low = readUnsigned(bytes, 4, littleEndian);
    const middle = readUnsigned(bytes.subarray(4), 2, littleEndian);
    const high = readUnsigned(bytes.subarray(6), 2, littleEndian);
    return high >> 12n === 1n ? EPOCH + (((high & 0xfffn) << 48n) | (middle << 32n) | low) : undefined;
  },
  write(moment, littleEndian, old) {
    const count = moment - EPOCH;
    const bytes = new Uint8Array(SIZE);
    if (old) bytes.set(old.subarray(0, SIZE));
    bytes.set(integerBytes(count, 4, littleEndian), 0);
    bytes.set(integerBytes(count >> 32n, 2, littleEndian), 4);
    bytes.set(integerBytes((count >> 48n) | 0x1000n, 2, littleEndian), 6);
    return bytes;
  },
};
