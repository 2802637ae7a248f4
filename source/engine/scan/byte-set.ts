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

const listed = new Map<ByteSet, readonly number[]>();

export function bytesIn(set: ByteSet): readonly number[] {
  if (!listed.has(set)) {
    const bits = set.toString(2);
    const bytes: number[] = [];
    for (let at = bits.indexOf('1'); at >= 0; at = bits.indexOf('1', at + 1))
      bytes.push(bits.length - 1 - at);
    listed.set(set, bytes);
  }
  return listed.get(set)!;
}
