import {
  BUFFER_SIZE,
  isPrintableAscii,
  steppingFinder,
  type CharacterSize,
  type RunFinder,
} from './run-finder.js';

const UNPRINTABLE = /[\p{C}\p{Zl}\p{Zp}]/u;
const [NONE, COMMON, LATIN, EAST_ASIAN, HANGUL, FIRST_ALPHABET] = [1, 2, 3, 4, 5, 6];

/** Characters that may stand side by side in UTF-16 text share a family, unless one of them is `COMMON`. */
function scriptFamilyOf(code: number): number {
  const character = String.fromCodePoint(code);
  const isIn = (first: number, last: number): boolean => code >= first && code <= last;
  if (code === 9) return COMMON;
  if (UNPRINTABLE.test(character)) return NONE;
  if (code < 0x100 || isIn(0x2010, 0x20bf) || isIn(0x1f300, 0x1faff) || code === 0xfe0f) return COMMON;
  if (code < 0x370 || isIn(0x1e00, 0x1eff)) return LATIN;
  if (isIn(0x3000, 0x30ff) || isIn(0x4e00, 0x9fff) || isIn(0xff01, 0xff9f) || isIn(0x20000, 0x2ffff))
    return EAST_ASIAN;
  if (isIn(0xac00, 0xd7a3)) return HANGUL;
  return FIRST_ALPHABET + ((code >> 8) % (256 - FIRST_ALPHABET));
}

function rememberedFamilies(): (code: number) => number {
  const families = new Uint8Array(0x110000);
  return (code) => (families[code] ||= scriptFamilyOf(code));
}

export function utf8Finder(size: number = BUFFER_SIZE): RunFinder {
  const bytes = Buffer.alloc(size);
  const family = rememberedFamilies();
  const sizeAt: CharacterSize = (at, length) => {
    const first = bytes[at]!;
    if (first < 0xc2) return Number(isPrintableAscii(first));
    const count = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
    if (first > 0xf4 || at + count > length) return 0;
    let code = first & (0x7f >> count);
    for (let index = at + 1; index < at + count; index++) {
      if (bytes[index]! >> 6 !== 2) return 0;
      code = (code << 6) | (bytes[index]! & 0x3f);
    }
    const isShortest = count === 2 || code >= (count === 3 ? 0x800 : 0x10000);
    return isShortest && code < 0x110000 && family(code) !== NONE ? count : 0;
  };
  const mayBeText = (at: number): boolean => {
    const byte = bytes[at]!;
    if (byte < 0x80) return isPrintableAscii(byte);
    return byte < 0xc0 ? bytes[at - 1]! >= 0x80 : byte < 0xf5;
  };
  const decode = (from: number, to: number): string => bytes.toString('utf8', from, to);
  return steppingFinder({ bytes, lookahead: 4, decode, unit: 1, mayBeText, sizeAt });
}

/** How many units of a stretch beyond Latin-1 are looked at, and how many may pass unexamined in mid-run. */
const [STRETCH, SHORT_STRETCH] = [16, 3];

const isTextByte = (byte: number): boolean => isPrintableAscii(byte) || byte === 10 || byte === 13;

/** False for a unit that 8-bit text, padding or UTF-16 read one byte off would also give. Kana always count. */
function isEvidenceOfUtf16(unit: number): boolean {
  const [high, low] = [unit >> 8, unit & 0xff];
  return low !== 0 && low !== high && (high === 0x30 || !(isTextByte(high) && isTextByte(low)));
}

/**
 * Nearly any two bytes are some character in UTF-16, so a run must also look like writing: neighbours are of
 * one family, and at least a third of a stretch beyond Latin-1 could come from nothing else.
 */
export function utf16Finder(littleEndian: boolean, size: number = BUFFER_SIZE): RunFinder {
  const bytes = Buffer.alloc(size);
  const family = rememberedFamilies();
  const [low, high] = littleEndian ? [0, 1] : [1, 0];
  const unitAt = (at: number): number => bytes[at + low]! | (bytes[at + high]! << 8);
  const pairAt = (at: number): number => 0x10000 + ((unitAt(at) & 0x3ff) << 10) + (unitAt(at + 2) & 0x3ff);
  const isWriting = (start: number, length: number, isStart: boolean): boolean => {
    let [count, telling] = [0, 0];
    for (let at = start; count < STRETCH && at + 2 <= length; at += 2, count++) {
      const unit = unitAt(at);
      if (unit < 0x100 || (unit >> 11 !== 0x1b && family(unit) === NONE)) break;
      if (at > start && !mayFollow(unitAt(at - 2), unit)) break;
      const isEcho = (count > 0 && unit === unitAt(at - 2)) || (count > 1 && unit === unitAt(at - 4));
      if (isEvidenceOfUtf16(unit) && !isEcho) telling++;
    }
    return 3 * telling >= count || (!isStart && count <= SHORT_STRETCH && !isMisread(start));
  };
  /** True at UTF-16 read one byte off, and after the lone letter that ends a string of 8-bit text. */
  const isMisread = (at: number): boolean =>
    (bytes[at + low] === 0 && unitAt(at) > 0x100 && unitAt(at) !== 0x3000) ||
    (unitAt(at - 2) > 0x40 && unitAt(at - 4) >= 0x2100);
  const mayFollow = (before: number, code: number): boolean =>
    family(before) === COMMON || family(code) === COMMON || family(before) === family(code);
  const sizeAt: CharacterSize = (at, length, isStart) => {
    if (at + 2 > length) return 0;
    const unit = unitAt(at);
    const isPair = unit >> 10 === 0x36 && at + 4 <= length && unitAt(at + 2) >> 10 === 0x37;
    const code = isPair ? pairAt(at) : unit;
    if (family(code) === NONE) return 0;
    if (code < 0x100) return 2;
    const before = isStart ? 0x20 : unitAt(at - 2) >> 10 === 0x37 ? pairAt(at - 4) : unitAt(at - 2);
    if (!mayFollow(before, code) || (before < 0x100 && !isWriting(at, length, isStart))) return 0;
    return isPair ? 4 : 2;
  };
  const decode = (from: number, to: number): string =>
    (littleEndian ? bytes.subarray(from, to) : Buffer.from(bytes.subarray(from, to)).swap16()).toString(
      'utf16le',
    );
  const mayBeText = (at: number): boolean => unitAt(at) >> 11 === 0x1b || family(unitAt(at)) !== NONE;
  return steppingFinder({ bytes, lookahead: 2 * STRETCH + 2, decode, unit: 2, mayBeText, sizeAt });
}
