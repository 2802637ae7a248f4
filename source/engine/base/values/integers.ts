import { HexinkError } from '../errors.js';
import { quoted } from '../text/format.js';
import {
  checkFit,
  inCase,
  integerBytes,
  noValue,
  readUnsigned,
  type Codec,
  type Sign,
  type ValueStyle,
} from './codec.js';

/** Ten groups of seven bits hold any 64-bit integer. */
const LEB128_LIMIT = 10;

function formatHex(value: bigint, digits: number, style: ValueStyle): string {
  const magnitude = (value < 0n ? -value : value).toString(16).padStart(digits, '0');
  return `${value < 0n ? '-' : ''}0x${inCase(magnitude, style)}`;
}

export function integerCodec(sign: Sign, bits: number): Codec {
  const size = bits / 8;
  const signed = sign === 'signed';
  const name = `${signed ? 'i' : 'u'}${bits}`;
  return {
    kind: 'integer',
    sign,
    name,
    label: name,
    summary: signed ? "An integer in two's complement" : 'An unsigned integer',
    example: signed ? '-7' : '200',
    size,
    decode(bytes, style) {
      if (bytes.length < size) return undefined;
      const unsigned = readUnsigned(bytes, size, style.littleEndian);
      const value = signed ? BigInt.asIntN(bits, unsigned) : unsigned;
      return { size, value, text: style.hex ? formatHex(unsigned, size * 2, style) : String(value) };
    },
    encode({ text, style, grammar }) {
      // In hex a negative number is shown as its bits, so they must be accepted back.
      const isBits = style.hex && /^\s*0x/i.test(text);
      const value = checkFit(grammar.parseInteger(text), name, bits, signed && !isBits);
      return integerBytes(value, size, style.littleEndian);
    },
  };
}

export const BITS: Codec = {
  kind: 'binary',
  name: 'bits',
  label: 'bits',
  summary: 'One byte as binary digits',
  example: '10100101',
  size: 1,
  decode([byte]) {
    const text = byte?.toString(2).padStart(8, '0');
    return text === undefined ? undefined : { size: 1, text, value: text };
  },
  encode({ text }) {
    const digits = text.replace(/[\s_]/g, '').replace(/^0b/i, '');
    if (!/^[01]{1,8}$/.test(digits))
      throw new HexinkError(`${quoted(text)} is not one to eight binary digits`);
    return Uint8Array.of(parseInt(digits, 2));
  },
};

/** A value that needs fewer bytes than the old one is padded, so that what follows stays in its place. */
export function leb128Codec(sign: Sign): Codec {
  const signed = sign === 'signed';
  const name = signed ? 'sleb128' : 'uleb128';
  const narrowed = (bits: number, value: bigint): bigint =>
    signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
  const sizeOf = (bytes: Uint8Array): number =>
    bytes.subarray(0, LEB128_LIMIT).findIndex((byte) => byte < 0x80) + 1;
  return {
    kind: 'leb128',
    name,
    label: name.toUpperCase(),
    summary: `${signed ? 'Signed' : 'Unsigned'} LEB128 of up to 64 bits`,
    example: signed ? '-300' : '300',
    size: LEB128_LIMIT,
    sizeVaries: true,
    decode(bytes, style) {
      const size = sizeOf(bytes);
      if (size === 0) return bytes.length < LEB128_LIMIT ? undefined : noValue(LEB128_LIMIT, 'over 64 bits');
      const groups = bytes
        .subarray(0, size)
        .reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 0x7f), 0n);
      const value = narrowed(size * 7, groups);
      if (value !== narrowed(64, value)) return noValue(size, 'over 64 bits');
      return { size, value, text: style.hex ? formatHex(value, 2, style) : String(value) };
    },
    encode({ text, grammar, old, mayResize }) {
      const value = checkFit(grammar.parseInteger(text), name, 64, signed);
      let size = (old && !mayResize && sizeOf(old)) || 1;
      while (value !== narrowed(size * 7, value)) size++;
      return Uint8Array.from(
        { length: size },
        (_, index) => Number((value >> BigInt(7 * index)) & 0x7fn) | (index < size - 1 ? 0x80 : 0),
      );
    },
  };
}
