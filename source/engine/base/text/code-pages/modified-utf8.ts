// The UTF-8 of Java's class files. It spells each UTF-16 unit by itself, and U+0000 as `c0 80`.
import { scanUtf8 } from '../unicode.js';
import { NO_CHARACTER, scanningGlyphs, type CodePage } from './page.js';

function encodeUnit(unit: number): number[] {
  if (unit > 0 && unit < 0x80) return [unit];
  const last = 0x80 | (unit & 0x3f);
  return unit < 0x800 ? [0xc0 | (unit >> 6), last] : [0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 0x3f), last];
}

function decode(bytes: Uint8Array): string {
  const continues = (index: number): boolean => ((bytes[index] ?? 0) & 0xc0) === 0x80;
  let text = '';
  for (let index = 0; index < bytes.length;) {
    let unit = bytes[index++]!;
    if (unit >> 5 === 0b110 && continues(index)) unit = ((unit & 0x1f) << 6) | (bytes[index++]! & 0x3f);
    else if (unit >> 4 === 0b1110 && continues(index) && continues(index + 1))
      unit = ((unit & 0x0f) << 12) | ((bytes[index++]! & 0x3f) << 6) | (bytes[index++]! & 0x3f);
    else if (unit >= 0x80) unit = NO_CHARACTER;
    text += String.fromCharCode(unit);
  }
  // Java allows half a surrogate pair, which is no character.
  return text.replace(/\p{Cs}/gu, String.fromCharCode(NO_CHARACTER));
}

/** Its glyphs are those of UTF-8, so the two spellings that differ are drawn as unprintable. */
export function modifiedUtf8Page(): CodePage {
  return {
    name: 'mutf-8',
    context: 4,
    encode: (text) => Uint8Array.from(text.split('').flatMap((unit) => encodeUnit(unit.charCodeAt(0)))),
    decode,
    glyphs: scanningGlyphs(1, scanUtf8),
  };
}
