import { encodeUtf16, isSurrogate, scanUtf16, scanUtf8, type Scan } from '../unicode.js';
import { missingCharacter, NO_CHARACTER, scanningGlyphs, type CodePage } from './page.js';

/** No character of any of these pages is longer. */
const CONTEXT = 4;

function unicodePage(page: Omit<CodePage, 'context'>): CodePage {
  return {
    ...page,
    context: CONTEXT,
    encode(text) {
      const half = /\p{Cs}/u.exec(text)?.[0];
      if (half) throw missingCharacter(page.name, half);
      return page.encode(text);
    },
  };
}

/** Keeps a byte-order mark: here it is data like any other. */
const decoderOf = (encoding: string): CodePage['decode'] => {
  return (bytes) => new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
};

export function utf8Page(): CodePage {
  return unicodePage({
    name: 'utf-8',
    encode: (text) => Buffer.from(text),
    decode: decoderOf('utf-8'),
    glyphs: scanningGlyphs(1, scanUtf8),
  });
}

export function utf16Page(littleEndian: boolean): CodePage {
  const name = littleEndian ? 'utf-16le' : 'utf-16be';
  return unicodePage({
    name,
    encode: (text) => encodeUtf16(text, littleEndian),
    decode: decoderOf(name),
    glyphs: scanningGlyphs(2, (bytes, index) => scanUtf16(bytes, index, littleEndian)),
  });
}

export function utf32Page(littleEndian: boolean): CodePage {
  const scan = (bytes: Uint8Array, index: number): Scan => {
    if (index + 4 > bytes.length) return 'cut';
    let code = 0;
    for (let step = 0; step < 4; step++) code = code * 256 + bytes[index + (littleEndian ? 3 - step : step)]!;
    return code > 0x10ffff || isSurrogate(code) ? 'invalid' : { code, size: 4 };
  };
  return unicodePage({
    name: littleEndian ? 'utf-32le' : 'utf-32be',
    encode(text) {
      const characters = [...text];
      const view = new DataView(new ArrayBuffer(characters.length * 4));
      characters.forEach((character, index) =>
        view.setUint32(index * 4, character.codePointAt(0)!, littleEndian),
      );
      return new Uint8Array(view.buffer);
    },
    decode(bytes) {
      let text = '';
      for (let index = 0; index < bytes.length; index += 4) {
        const found = scan(bytes, index);
        text += String.fromCodePoint(typeof found === 'string' ? NO_CHARACTER : found.code);
      }
      return text;
    },
    glyphs: scanningGlyphs(4, scan),
  });
}
