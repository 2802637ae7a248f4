import { HexinkError } from '../errors.js';
import { integerBytes, readUnsigned, type Codec } from './codec.js';

export interface FloatFormat {
  readonly size: number;
  fromBits(bits: bigint): number;
  /** Rounds to the nearest, and to even on a tie. */
  toBits(value: number): bigint;
}

const scratch = new DataView(new ArrayBuffer(8));

export const DOUBLE: FloatFormat = {
  size: 8,
  fromBits(bits) {
    scratch.setBigUint64(0, bits);
    return scratch.getFloat64(0);
  },
  toBits(value) {
    scratch.setFloat64(0, value);
    return scratch.getBigUint64(0);
  },
};

export const SINGLE: FloatFormat = {
  size: 4,
  fromBits(bits) {
    scratch.setUint32(0, Number(bits));
    return scratch.getFloat32(0);
  },
  toBits(value) {
    scratch.setFloat32(0, value);
    return BigInt(scratch.getUint32(0));
  },
};

const HALF_INFINITY = 0x7c00;
const HALF_NAN = 0x7e00n;

/** A sign bit, five bits of exponent and ten of fraction. Node 20 has no `Float16Array`. */
export const HALF: FloatFormat = {
  size: 2,
  fromBits(bits) {
    const sign = bits & 0x8000n ? -1 : 1;
    const exponent = Number((bits >> 10n) & 0x1fn);
    const fraction = Number(bits & 0x3ffn);
    if (exponent === 0x1f) return fraction ? NaN : sign * Infinity;
    return sign * (exponent === 0 ? fraction * 2 ** -24 : (fraction + 1024) * 2 ** (exponent - 25));
  },
  toBits(value) {
    if (Number.isNaN(value)) return HALF_NAN;
    const magnitude = Math.min(Math.abs(value), 2 ** 16);
    let exponent = 0;
    while (magnitude >= 2 ** (exponent - 13)) exponent++;
    const steps = magnitude * 2 ** (24 - exponent);
    const rounded = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
    // The leading 1 of a normal number, and any carry from rounding, add themselves to the exponent.
    const bits = Math.min((exponent << 10) + rounded, HALF_INFINITY);
    return BigInt(bits | (value < 0 || Object.is(value, -0) ? 0x8000 : 0));
  },
};

/** The fewest digits that read back as the same bits: `0.1`, not `0.10000000149011612`. */
function formatFloat(value: number, format: FloatFormat): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value < 0 ? '-inf' : 'inf';
  if (Object.is(value, -0)) return '-0';
  if (format === DOUBLE || (Number.isInteger(value) && Math.abs(value) < 1e9)) return String(value);
  for (let digits = 1; ; digits++) {
    const short = Number(value.toPrecision(digits));
    if (format.toBits(short) === format.toBits(value)) return String(short);
  }
}

export function floatCodec(format: FloatFormat): Codec {
  const { size } = format;
  const name = `f${size * 8}`;
  return {
    name,
    label: { 2: 'float16', 4: 'float' }[size] ?? 'double',
    size,
    decode(bytes, style) {
      if (bytes.length < size) return undefined;
      const value = format.fromBits(readUnsigned(bytes, size, style.littleEndian));
      const text = formatFloat(value, format);
      return { size, text, value: Number.isFinite(value) ? Number(text) : text };
    },
    encode({ text, style, grammar }) {
      const value = grammar.parseDecimal(text);
      const bits = format.toBits(value);
      if (Number.isFinite(value) && !Number.isFinite(format.fromBits(bits))) {
        throw new HexinkError(`${text} does not fit ${name}`);
      }
      return integerBytes(bits, size, style.littleEndian);
    },
  };
}
