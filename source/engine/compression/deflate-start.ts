// Whether bytes can be the start of DEFLATE. A scan asks this of very many, so it allocates nothing.

const STORED = 0;
const FIXED_CODES = 1;
const OWN_CODES = 2;
const END_OF_BLOCK = 256;
const ADLER_MODULUS = 65521;

/** Up to 16 bits, the lowest first. */
const bitsAt = (bytes: Uint8Array, bit: number, count: number): number =>
  ((bytes[bit >> 3]! | (bytes[(bit >> 3) + 1]! << 8) | (bytes[(bit >> 3) + 2]! << 16)) >> (bit & 7)) &
  ((1 << count) - 1);

/** Huffman codes come with their highest bit first. */
const REVERSED = Uint16Array.from({ length: 512 }, (_, bits) => {
  let code = 0;
  for (let bit = 0; bit < 9; bit++) code = 2 * code + ((bits >> bit) & 1);
  return code;
});

/** The counts of a block's own codes are in range, and the code for their lengths is complete. */
function describesCodes(bytes: Uint8Array, bit: number, endBit: number): boolean {
  if (bitsAt(bytes, bit, 5) > 29 || bitsAt(bytes, bit + 5, 5) > 29) return false;
  const count = bitsAt(bytes, bit + 10, 4) + 4;
  let filled = 0;
  for (let index = 0; index < count; index++) filled += (128 >> bitsAt(bytes, bit + 14 + 3 * index, 3)) & 127;
  return filled === 128 || bit + 14 + 3 * count > endBit;
}

/**
 * Follows the blocks from `start`, and is true if nothing is wrong before `end` or a block that describes its codes.
 * With `hasAdler`, a stream of nothing but literals must be followed by their sum.
 */
export function mayBeDeflate(bytes: Uint8Array, start: number, end: number, hasAdler: boolean): boolean {
  const endBit = 8 * Math.min(end, bytes.length);
  let bit = 8 * start;
  let size = 0;
  let sum = 1;
  for (let isLast = false; !isLast;) {
    if (bit + 3 > endBit) return true;
    isLast = bitsAt(bytes, bit, 1) === 1;
    const kind = bitsAt(bytes, bit + 1, 2);
    bit += 3;
    if (kind === OWN_CODES) return describesCodes(bytes, bit, endBit);
    if (kind === STORED) {
      bit = (bit + 7) & ~7;
      return bit + 32 > endBit || (bitsAt(bytes, bit, 16) ^ bitsAt(bytes, bit + 16, 16)) === 0xffff;
    }
    if (kind !== FIXED_CODES) return false;
    for (;;) {
      const code = REVERSED[bitsAt(bytes, bit, 9)]!;
      if ((bit += code < 96 ? 7 : code < 400 ? 8 : 9) > endBit) return true;
      const symbol =
        code < 96
          ? 256 + (code >> 2)
          : code < 384
            ? (code >> 1) - 48
            : code < 400
              ? (code >> 1) + 88
              : code - 256;
      if (symbol === END_OF_BLOCK) break;
      if (symbol < END_OF_BLOCK) {
        size++;
        sum += symbol;
        continue;
      }
      if (symbol > 285) return false;
      const lengthBits = symbol < 265 || symbol === 285 ? 0 : (symbol - 261) >> 2;
      const slot = REVERSED[bitsAt(bytes, (bit += lengthBits), 9)]! >> 4;
      const distanceBits = Math.max(0, (slot >> 1) - 1);
      if ((bit += 5 + distanceBits) > endBit) return true;
      if (slot > 29 || (slot < 4 ? slot : (2 + (slot & 1)) << distanceBits) >= size) return false;
      // The longest that the match can be.
      size +=
        symbol === 285 ? 258 : symbol < 265 ? symbol - 254 : 2 + ((5 + ((symbol - 261) & 3)) << lengthBits);
      hasAdler = false;
    }
  }
  const at = (bit + 7) >> 3;
  return !hasAdler || 8 * (at + 4) > endBit || bytes[at + 2]! * 256 + bytes[at + 3]! === sum % ADLER_MODULUS;
}
