import { glyphOf, missingCharacter, NO_CHARACTER, UNPRINTABLE, type CodePage } from './page.js';

/** Code page 037 has the characters of Latin-1, in this order. */
const EBCDIC_037 =
  '000102039c09867f978d8e0b0c0d0e0f101112139d8508871819928f1c1d1e1f' +
  '80818283840a171b88898a8b8c050607909116939495960498999a9b14159e1a' +
  '20a0e2e4e0e1e3e5e7f1a22e3c282b7c26e9eaebe8edeeefecdf21242a293bac' +
  '2d2fc2c4c0c1c3c5c7d1a62c255f3e3ff8c9cacbc8cdcecfcc603a2340273d22' +
  'd8616263646566676869abbbf0fdfeb1b06a6b6c6d6e6f707172aabae6b8c6a4' +
  'b57e737475767778797aa1bfd0dddeae5ea3a5b7a9a7b6bcbdbe5b5dafa8b4d7' +
  '7b414243444546474849adf4f6f2f3f57d4a4b4c4d4e4f505152b9fbfcf9faff' +
  '5cf7535455565758595ab2d4d6d2d3d530313233343536373839b3dbdcd9da9f';

/** `codeOf` gives each byte's code point, or `NO_CHARACTER`. It is not called until the page is used. */
export function singleByte(name: string, codeOf: (byte: number) => number): CodePage {
  let codes: Uint16Array | undefined;
  let glyphTable: Uint32Array | undefined;
  const allCodes = (): Uint16Array => (codes ??= new Uint16Array(256).map((_, byte) => codeOf(byte)));
  return {
    name,
    context: 0,
    encode: (text) =>
      Uint8Array.from(text, (character) => {
        const code = character.codePointAt(0)!;
        const byte = code === NO_CHARACTER ? -1 : allCodes().indexOf(code);
        if (byte < 0) throw missingCharacter(name, character);
        return byte;
      }),
    decode(bytes) {
      const table = allCodes();
      const units = new Uint16Array(bytes.length);
      for (let index = 0; index < bytes.length; index++) units[index] = table[bytes[index]!]!;
      return Buffer.from(units.buffer).toString('utf16le');
    },
    glyphs(bytes) {
      const table = (glyphTable ??= Uint32Array.from(allCodes(), (code) =>
        code === NO_CHARACTER ? UNPRINTABLE : glyphOf(code, 1),
      ));
      const glyphs = new Uint32Array(bytes.length);
      for (let index = 0; index < bytes.length; index++) glyphs[index] = table[bytes[index]!]!;
      return glyphs;
    },
  };
}

export const asciiPage = (): CodePage => singleByte('ascii', (byte) => (byte < 0x80 ? byte : NO_CHARACTER));

export const latin1Page = (): CodePage => singleByte('iso-8859-1', (byte) => byte);

export function ebcdicPage(): CodePage {
  const codes = Buffer.from(EBCDIC_037, 'hex');
  return singleByte('cp037', (byte) => codes[byte]!);
}
