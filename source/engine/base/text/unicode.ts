import { cellWidth } from './terminal-text.js';

/** A character that starts at some byte. */
export interface Scanned {
  readonly code: number;
  readonly size: number;
}

/** `cut`: the bytes end before the character does. */
export type Scan = Scanned | 'invalid' | 'cut';

export const isSurrogate = (code: number): boolean => code >= 0xd800 && code <= 0xdfff;

const formatCodePoint = (code: number): string => `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;

/** `"é" (U+00E9)`, or only the code point of a character that cannot be shown on its own. */
export function nameCharacter(code: number): string {
  const point = formatCodePoint(code);
  return cellWidth(code) > 0 ? `"${String.fromCodePoint(code)}" (${point})` : point;
}

/** The lowest code point of each length; anything lower is an overlong form. */
const UTF8_FLOORS = [0, 0, 0x80, 0x800, 0x10000];

export function scanUtf8(bytes: Uint8Array, index: number): Scan {
  const lead = bytes[index];
  if (lead === undefined) return 'cut';
  if (lead < 0x80) return { code: lead, size: 1 };
  if (lead < 0xc2 || lead > 0xf4) return 'invalid';
  const size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let code = lead & (0x7f >> size);
  for (let next = 1; next < size; next++) {
    const byte = bytes[index + next];
    if (byte === undefined) return 'cut';
    if ((byte & 0xc0) !== 0x80) return 'invalid';
    code = (code << 6) | (byte & 0x3f);
  }
  return code < UTF8_FLOORS[size]! || code > 0x10ffff || isSurrogate(code) ? 'invalid' : { code, size };
}

export function scanUtf16(bytes: Uint8Array, index: number, littleEndian: boolean): Scan {
  const unit = (at: number): number =>
    littleEndian ? bytes[at]! | (bytes[at + 1]! << 8) : (bytes[at]! << 8) | bytes[at + 1]!;
  if (index + 2 > bytes.length) return 'cut';
  const first = unit(index);
  if (!isSurrogate(first)) return { code: first, size: 2 };
  if (first >= 0xdc00) return 'invalid';
  if (index + 4 > bytes.length) return 'cut';
  const second = unit(index + 2);
  if (second < 0xdc00 || second > 0xdfff) return 'invalid';
  return { code: 0x10000 + ((first - 0xd800) << 10) + (second - 0xdc00), size: 4 };
}

export function encodeUtf16(text: string, littleEndian: boolean): Uint8Array {
  const bytes = Buffer.from(text, 'utf16le');
  return littleEndian ? bytes : bytes.swap16();
}
