/** Some of the 256 values of a byte, a bit for each. */
export type ByteSet = bigint;

export const ANY_BYTE: ByteSet = (1n << 256n) - 1n;

export const byteSet = {
  /** Both are included. */
  between: (low: number, high: number): ByteSet => (2n << BigInt(high)) - (1n << BigInt(low)),

  /** Those that agree with `value` in the bits of `mask`. */
  masked(mask: number, value: number): ByteSet {
    let set = 1n << BigInt(value & mask);
    for (let bit = 1; bit < 256; bit <<= 1) if (!(mask & bit)) set |= set << BigInt(bit);
    return set;
  },
};

/** Roughly, in a mix of programs, padding, text and compressed data. */
function shareOfByte(byte: number): number {
  if (byte === 0) return 0.15;
  if (byte === 0xff || byte === 0x20) return 0.03;
  return byte < 9 || (byte >= 0x61 && byte <= 0x7a) ? 0.007 : 0.0025;
}

/** A set, spelled out. */
export interface Bytes {
  readonly set: ByteSet;
  /** The highest first. */
  readonly values: readonly number[];
  /** How likely a byte of a program is to be one of them. */
  readonly share: number;
}

/** By their digits: a Map hashes only the lowest bits of a bigint. */
const spelled = new Map<string, Bytes>();

export function bytesIn(set: ByteSet): Bytes {
  const bits = set.toString(2);
  if (!spelled.has(bits)) {
    const values: number[] = [];
    for (let at = bits.indexOf('1'); at >= 0; at = bits.indexOf('1', at + 1))
      values.push(bits.length - 1 - at);
    spelled.set(bits, {
      set,
      values,
      share: Math.min(
        1,
        values.reduce((sum, byte) => sum + shareOfByte(byte), 0),
      ),
    });
  }
  return spelled.get(bits)!;
}
