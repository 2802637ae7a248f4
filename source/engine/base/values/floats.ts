import { HexinkError } from '../errors.js';
import { integerBytes, readUnsigned, type Codec, type FloatFormat } from './codec.js';

const DOUBLE_BIAS = 1023;

const scratch = new DataView(new ArrayBuffer(8));

export const DOUBLE: FloatFormat = {
  size: 8,
  exponentBits: 11,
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
  exponentBits: 8,
  fromBits(bits) {
    scratch.setUint32(0, Number(bits));
    return scratch.getFloat32(0);
  },
  toBits(value) {
    scratch.setFloat32(0, value);
    return BigInt(scratch.getUint32(0));
  },
};

/** A format of up to 32 bits, the sign included, that `DataView` lacks. */
export function narrowFloat(widths: { exponentBits: number; fractionBits: number }): FloatFormat {
  const { exponentBits, fractionBits } = widths;
  const leadingOne = 2 ** fractionBits;
  const signBit = 2 ** (exponentBits + fractionBits);
  const infinity = signBit - leadingOne;
  const bias = 2 ** (exponentBits - 1) - 1;
  const spacings: number[] = [];
  /** The distance between neighbouring values with this stored exponent. It is kept, because `**` is slow. */
  const spacing = (exponent: number): number =>
    (spacings[exponent] ??= 2 ** (exponent - bias - fractionBits));
  return {
    size: (1 + exponentBits + fractionBits) / 8,
    exponentBits,
    fromBits(bits) {
      const sign = Number(bits) >= signBit ? -1 : 1;
      const magnitude = Number(bits) & (signBit - 1);
      if (magnitude >= infinity) return magnitude > infinity ? NaN : sign * Infinity;
      // A subnormal has the spacing of exponent 1, and no leading 1.
      const exponent = Math.max(1, magnitude >> fractionBits);
      return sign * (magnitude - (exponent - 1) * leadingOne) * spacing(exponent);
    },
    toBits(value) {
      if (Number.isNaN(value)) return BigInt(infinity + leadingOne / 2);
      const magnitude = Math.abs(value);
      scratch.setFloat64(0, magnitude);
      const exponent = Math.max(1, (scratch.getUint16(0) >> 4) - DOUBLE_BIAS + bias);
      const steps = magnitude / spacing(exponent);
      const rounded = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
      // The leading 1 of a normal number, and any carry from rounding, add themselves to the exponent.
      const bits = Math.min((exponent - 1) * leadingOne + rounded, infinity);
      return BigInt(value < 0 || Object.is(value, -0) ? signBit + bits : bits);
    },
  };
}

/** Undefined for a finite value that is too large for the format. */
export function bitsOfFloat(value: number, format: FloatFormat): bigint | undefined {
  const bits = format.toBits(value);
  return Number.isFinite(value) && !Number.isFinite(format.fromBits(bits)) ? undefined : bits;
}

/** The fewest digits that read back as the same bits: `0.1`, not `0.10000000149011612`. */
export function formatFloat(value: number, format: FloatFormat): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value < 0 ? '-inf' : 'inf';
  if (Object.is(value, -0)) return '-0';
  if (format === DOUBLE || (Number.isInteger(value) && Math.abs(value) < 1e9)) return String(value);
  const isSingle = format === SINGLE;
  const bits = isSingle ? undefined : format.toBits(value);
  // A normal single keeps any six digits, so a shorter spelling shows as those with zeros at their end.
  for (let digits = isSingle && Math.abs(value) >= 2 ** -126 ? 6 : 1; ; digits++) {
    const short = Number(value.toPrecision(digits));
    if (isSingle ? Math.fround(short) === Math.fround(value) : format.toBits(short) === bits)
      return String(short);
  }
}

export function floatCodec(name: string, label: string, format: FloatFormat): Codec {
  const { size, exponentBits } = format;
  return {
    kind: 'float',
    format,
    name,
    label,
    summary: `A float with ${exponentBits} bits of exponent and ${size * 8 - 1 - exponentBits} of fraction`,
    example: '1.5',
    size,
    decode(bytes, style) {
      if (bytes.length < size) return undefined;
      const value = format.fromBits(readUnsigned(bytes, size, style.littleEndian));
      const text = formatFloat(value, format);
      return { size, text, value: Number.isFinite(value) ? Number(text) : text };
    },
    encode({ text, style, grammar }) {
      const bits = bitsOfFloat(grammar.parseDecimal(text), format);
      if (bits === undefined) throw new HexinkError(`${text} does not fit ${name}`);
      return integerBytes(bits, size, style.littleEndian);
    },
  };
}
