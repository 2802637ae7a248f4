// What the first bytes of each kind of stream can be. A head that ends early is judged by what there is of it.
import { asBuffer } from '../base/as-buffer.js';
import { mayBeDeflate } from './deflate-start.js';
import type { Packing } from './packings.js';

/** So many bytes are enough for `mayStart`. */
export const HEAD_SIZE = 64;

const MAGICS: Partial<Record<Packing, readonly Buffer[]>> = {
  gzip: [Buffer.from('1f8b08', 'hex')],
  xz: [Buffer.from('fd377a585a00', 'hex')],
  zstd: [Buffer.from('28b52ffd', 'hex')],
  bzip2: [...'123456789'].map((level) => Buffer.from(`BZh${level}`)),
  lz4: [Buffer.from('04224d18', 'hex'), Buffer.from('02214c18', 'hex')],
};
const BZIP2_BLOCK_OR_END = [Buffer.from('314159265359', 'hex'), Buffer.from('177245385090', 'hex')];
/** Of DEFLATE, as far as it is looked at. After the magic of gzip, a fault further on is damage. */
const LONGEST_BLOCK_HEADER = 10;
const LARGEST_LEGACY_LZ4_BLOCK = 0x808090;

/** True if no byte that is there differs. */
const agrees = (head: Uint8Array, at: number, bytes: Uint8Array): boolean =>
  bytes.every((byte, index) => (head[at + index] ?? byte) === byte);

export const hasMagic = (packing: Packing, head: Uint8Array): boolean =>
  MAGICS[packing]?.some((magic) => head.length >= magic.length && agrees(head, 0, magic)) ?? false;

/** Zstandard and LZ4 have the same frames for readers to skip. */
export const isSkippable = (head: Uint8Array): boolean =>
  head[0]! >> 4 === 5 && head[1] === 0x2a && head[2] === 0x4d && head[3] === 0x18;

function zlib(head: Uint8Array): boolean {
  const header = (head[0]! << 8) | head[1]!;
  // The method is 8, the window at most 32 KiB, and there is no preset dictionary.
  return (
    head.length > 2 &&
    (header & 0x8f20) === 0x0800 &&
    header % 31 === 0 &&
    mayBeDeflate(head, 2, HEAD_SIZE, true)
  );
}

function gzip(head: Uint8Array): boolean {
  const flags = head[3] ?? 0;
  let at = flags & 4 ? 12 + (head[10]! | (head[11]! << 8)) : 10;
  for (const text of [8, 16]) if (flags & text) at = head.indexOf(0, at) + 1 || head.length;
  at += flags & 2;
  return flags < 32 && mayBeDeflate(head, at, at + LONGEST_BLOCK_HEADER, false);
}

function lzma(head: Uint8Array): boolean {
  if (head.length < 18 || head[0]! >= 9 * 5 * 5 || head[13] !== 0) return false;
  const fields = asBuffer(head);
  const dictionary = fields.readUInt32LE(1);
  const size = fields.readBigInt64LE(5);
  const code = fields.readUInt32BE(14);
  // Encoders round it to one or three times a power of two, or to whole MiB.
  const isRound = dictionary / ((dictionary & -dictionary) >>> 0) <= 3 || dictionary % 2 ** 20 === 0;
  // The first symbol is a literal, or the end mark. Zeros, which are everywhere, would decode to zeros.
  const startsWell = (code > 0 && code < 2 ** 31) || code === 0x83fffbff;
  return dictionary >= 4096 && isRound && startsWell && (size === -1n || (size > 0n && size < 2n ** 38n));
}

function zstd(head: Uint8Array): boolean {
  const flags = head[4] ?? 0;
  const isOneSegment = (flags & 0x20) !== 0;
  if (flags & 8 || (!isOneSegment && head[5]! > 0xa8)) return false;
  // Either the window or the size of the content has a byte at least.
  const at = 5 + ((1 << (flags & 3)) >> 1) + (flags < 64 ? 1 : (1 << (flags >> 6)) + Number(!isOneSegment));
  const block = head[at]! | (head[at + 1]! << 8) | (head[at + 2]! << 16);
  return (block & 6) !== 6 && block >> 3 <= 128 * 1024;
}

function lz4(head: Uint8Array): boolean {
  if (head[0] === 4) return ((head[4] ?? 0x40) & 0xc2) === 0x40 && ((head[5] ?? 0x40) & 0xcf) === 0x40;
  if (head.length < 9) return true;
  // A legacy block starts with literals.
  const size = asBuffer(head).readUInt32LE(4);
  return size > 1 && size <= LARGEST_LEGACY_LZ4_BLOCK && head[8]! >= 16;
}

/** The kinds of check that are defined, each with the CRC of the header that names it. */
const XZ_FLAGS = ['0000ff12d941', '00016922de36', '0004e6d6b446', '000ae1fb0ca1'].map((hex) =>
  Buffer.from(hex, 'hex'),
);

const LOOKS: Record<Packing, (head: Uint8Array) => boolean> = {
  none: () => true,
  deflate: (head) => mayBeDeflate(head, 0, HEAD_SIZE, false),
  zlib,
  gzip,
  xz: (head) => XZ_FLAGS.some((flags) => agrees(head, 6, flags)),
  lzma,
  zstd,
  bzip2: (head) => BZIP2_BLOCK_OR_END.some((magic) => agrees(head, 4, magic)),
  lz4,
  base64: (head) => /^[\w+/-]{2}/.test(asBuffer(head).toString('latin1', 0, 2)),
};

/** A quick look that rejects nearly all that is no such stream. A skippable frame passes, whatever follows it. */
export function mayStart(packing: Packing, head: Uint8Array): boolean {
  if ((packing === 'zstd' || packing === 'lz4') && isSkippable(head)) return true;
  return (!MAGICS[packing] || hasMagic(packing, head)) && LOOKS[packing](head);
}
