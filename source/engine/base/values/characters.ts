import { HexinkError } from '../errors.js';
import { quoted } from '../text/format.js';
import { encodeUtf16, isSurrogate, nameCharacter, scanUtf16, scanUtf8, type Scan } from '../text/unicode.js';
import { noValue, type Codec } from './codec.js';

interface CharacterFormat extends Pick<Codec, 'name' | 'label' | 'size'> {
  /** The bytes of the shortest character. */
  readonly unit: number;
  readonly highest: number;
  scan(bytes: Uint8Array, littleEndian: boolean): Scan;
  write(character: string, littleEndian: boolean): Uint8Array;
}

/** One character, `U+20AC`, or both as they are shown, provided that they agree. */
function parseCharacter(text: string): number {
  const digits = /^\s*U\+([\da-f]{1,6})\s*$/i.exec(text)?.[1];
  const character = /^(.)$|^"(.)"/su.exec(text);
  const code = digits ? parseInt(digits, 16) : (character?.[1] ?? character?.[2])?.codePointAt(0);
  const isWhole = !character?.[2] || text === character[0] || text === nameCharacter(code!);
  if (code !== undefined && code <= 0x10ffff && !isSurrogate(code) && isWhole) return code;
  throw new HexinkError(`${quoted(text)} is not one character, or a code point such as U+20AC`);
}

export function characterCodec(format: CharacterFormat): Codec {
  const { name, label, size } = format;
  return {
    kind: 'character',
    name,
    label,
    summary: `One ${label} character`,
    example: 'A',
    size,
    sizeVaries: format.unit < size,
    decode(bytes, style) {
      const found = format.scan(bytes, style.littleEndian);
      if (found === 'cut') return undefined;
      if (found === 'invalid') return noValue(format.unit, 'not a character');
      return { size: found.size, text: nameCharacter(found.code), value: String.fromCodePoint(found.code) };
    },
    encode({ text, style }) {
      const code = parseCharacter(text);
      if (code > format.highest) throw new HexinkError(`${label} has no ${nameCharacter(code)}`);
      return format.write(String.fromCodePoint(code), style.littleEndian);
    },
  };
}

export const ASCII_CHARACTER: CharacterFormat = {
  name: 'ascii',
  label: 'ASCII',
  size: 1,
  unit: 1,
  highest: 0x7f,
  scan: ([code]) => (code === undefined ? 'cut' : code < 0x80 ? { code, size: 1 } : 'invalid'),
  write: (character) => Buffer.from(character),
};

export const UTF8_CHARACTER: CharacterFormat = {
  name: 'utf8',
  label: 'UTF-8',
  size: 4,
  unit: 1,
  highest: 0x10ffff,
  scan: (bytes) => scanUtf8(bytes, 0),
  write: (character) => Buffer.from(character),
};

export const UTF16_CHARACTER: CharacterFormat = {
  name: 'utf16',
  label: 'UTF-16',
  size: 4,
  unit: 2,
  highest: 0x10ffff,
  scan: (bytes, littleEndian) => scanUtf16(bytes, 0, littleEndian),
  write: encodeUtf16,
};
