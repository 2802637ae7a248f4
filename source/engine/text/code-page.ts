import { HexinkError } from '../errors.js';
import { loadIconv } from './iconv.cjs';
import { cellWidth } from './inert.js';

/** In `glyphs`: a byte that has no printable character. */
export const UNPRINTABLE = 0;
/** In `glyphs`: a later byte of a character that stands at its first. */
export const CONTINUATION = 1;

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

function singleBytePage(name: string, characters: string): CodePage {
  const table = Uint32Array.from(characters, (character) => {
    const code = character.codePointAt(0)!;
    return code !== 0xfffd && cellWidth(code) === 1 ? code : UNPRINTABLE;
  });
  return {
    name,
    context: 0,
    encode: (text) =>
      Uint8Array.from(text, (character) => {
        const byte = character === '\ufffd' ? -1 : characters.indexOf(character);
        if (byte < 0) throw new HexinkError(`${name} has no "${character}"`);
        return byte;
      }),
    decode: (bytes) => Array.from(bytes, (byte) => characters[byte]).join(''),
    glyphs(bytes) {
      const glyphs = new Uint32Array(bytes.length);
      for (let index = 0; index < bytes.length; index++) glyphs[index] = table[bytes[index]!]!;
      return glyphs;
    },
  };
}

const ALL_BYTES = Array.from({ length: 256 }, (_, byte) => byte);

export const ASCII = singleBytePage(
  'ascii',
  String.fromCharCode(...ALL_BYTES.map((byte) => (byte < 0x80 ? byte : 0xfffd))),
);

/** Finds a page by any of its names, or throws. Its tables load on first use. */
export function codePage(name: string): CodePage {
  if (name.toLowerCase() === 'ascii') return ASCII;
  const iconv = loadIconv();
  if (!iconv.encodingExists(name)) throw new HexinkError(`unknown encoding "${String(name)}"`);
  const page = singleBytePage(name, iconv.decode(Buffer.from(ALL_BYTES), name));
  return { ...page, encode: (text) => iconv.encode(text, name) };
}
