import { HexinkError } from '../../errors.js';
import { cellWidth } from '../terminal-text.js';
import { nameCharacter, type Scan } from '../unicode.js';

/** In `glyphs`: a byte that has no printable character. */
export const UNPRINTABLE = 0;
/** In `glyphs`: the second or a later byte of a character, which is drawn at its first byte. */
export const CONTINUATION = 1;

/** What a table holds, and `decode` gives, for bytes that are no character. */
export const NO_CHARACTER = 0xfffd;

export interface CodePage {
  readonly name: string;
  /** How many bytes before and after a stretch `glyphs` needs to see; 0 for a single-byte page. */
  readonly context: number;
  /** Refuses, by name, a character that the page lacks. */
  encode(text: string): Uint8Array;
  decode(bytes: Uint8Array): string;
  /**
   * For each byte a code point that is safe to draw, `UNPRINTABLE` or `CONTINUATION`. A character two cells
   * wide is always followed by a `CONTINUATION`. `offset` is that of the first byte.
   */
  glyphs(bytes: Uint8Array, offset: bigint): Uint32Array;
}

export function missingCharacter(page: string, character: string): HexinkError {
  return new HexinkError(`${page} has no ${nameCharacter(character.codePointAt(0)!)}`);
}

/** `cellWidth` plus one, for each character met so far. */
let knownWidths: Uint8Array | undefined;

/**
 * The code point, or `UNPRINTABLE` if the character has no width or needs more cells than its `size` bytes give
 * it.
 */
export function glyphOf(code: number, size: number): number {
  if (code < 0xa0) return code >= 0x20 && code < 0x7f ? code : UNPRINTABLE;
  knownWidths ??= new Uint8Array(0x110000);
  const width = (knownWidths[code] ||= cellWidth(code) + 1) - 1;
  return width > 0 && width <= size ? code : UNPRINTABLE;
}

/** `glyphs` for a page whose characters take several bytes, and start only at multiples of `unit`. */
export function scanningGlyphs(
  unit: number,
  scan: (bytes: Uint8Array, index: number) => Scan,
): CodePage['glyphs'] {
  return (bytes, offset) => {
    const glyphs = new Uint32Array(bytes.length);
    for (let index = (unit - Number(offset % BigInt(unit))) % unit; index < bytes.length;) {
      const found = scan(bytes, index);
      if (typeof found === 'string') {
        index += unit;
        continue;
      }
      const end = index + found.size;
      glyphs[index++] = glyphOf(found.code, found.size);
      while (index < end) glyphs[index++] = CONTINUATION;
    }
    return glyphs;
  };
}
