import { asBuffer } from '../../as-buffer.js';
import { loadIconv } from '../iconv.cjs';
import type { Scan } from '../unicode.js';
import { codePageNames } from './catalogue.js';
import { missingCharacter, NO_CHARACTER, scanningGlyphs, type CodePage } from './page.js';
import { singleByte } from './single-byte.js';

/**
 * In these pages a later byte of a character can look like a first one, so reading has to start well before
 * the stretch that is wanted, to fall into step at some unmistakable byte.
 */
const LOOK_BACK = 512;

const QUESTION_MARK = 0x3f;

/** iconv's own record of an encoding, which is the same object under all of its names. */
interface IconvCodec {
  /** Only a single-byte encoding has this. */
  readonly decodeBuf?: unknown;
  /** Only an encoding of one to four bytes a character has this. */
  readonly decodeTables?: unknown;
}

function iconvCodec(name: string): IconvCodec | undefined {
  const iconv = loadIconv();
  return iconv.encodingExists(name) ? (iconv.getCodec(name) as IconvCodec) : undefined;
}

function decodeWith(name: string, bytes: Uint8Array): string {
  return loadIconv().decode(asBuffer(bytes), name, {
    stripBOM: false,
  });
}

function multiBytePage(name: string): CodePage {
  const codeOf = (bytes: Uint8Array): number => {
    const text = decodeWith(name, bytes);
    return text.includes('\ufffd') ? NO_CHARACTER : text.codePointAt(0)!;
  };
  const singles = new Uint32Array(256).map((_, byte) => codeOf(Uint8Array.of(byte)));
  const pairs = new Uint32Array(0x10000);
  const sizeOf = (lead: number, next: number): number => {
    if (name === 'euc-jp' && lead === 0x8f) return 3;
    return name === 'gb18030' && next >= 0x30 && next <= 0x39 ? 4 : 2;
  };
  const scan = (bytes: Uint8Array, index: number): Scan => {
    const [lead, next] = [bytes[index]!, bytes[index + 1] ?? 0];
    if (singles[lead] !== NO_CHARACTER) return { code: singles[lead]!, size: 1 };
    const size = sizeOf(lead, next);
    if (index + size > bytes.length) return 'cut';
    const lookUp = (): number => codeOf(bytes.subarray(index, index + size));
    const code = size === 2 ? (pairs[(lead << 8) | next] ||= lookUp()) : lookUp();
    return code === NO_CHARACTER ? 'invalid' : { code, size };
  };
  return {
    name,
    context: LOOK_BACK,
    encode(text) {
      // iconv puts a question mark for what it lacks.
      for (const character of new Set(text)) {
        const isLacking = character !== '?' && loadIconv().encode(character, name)[0] === QUESTION_MARK;
        if (isLacking) throw missingCharacter(name, character);
      }
      return loadIconv().encode(text, name);
    },
    decode: (bytes) => decodeWith(name, bytes),
    glyphs: scanningGlyphs(1, scan),
  };
}

/** The name that iconv's aliases end at: `windows1251` for `cp1251`. It builds no table. */
function rootName(name: string): string {
  const aliases = loadIconv().encodings as Record<string, unknown>;
  let root = name.replaceAll('-', '');
  while (typeof aliases[root] === 'string') root = aliases[root] as string;
  return root;
}

/** Undefined unless iconv has it as a code page: it also knows `base64`, `hex` and the like. */
export function iconvPage(key: string): CodePage | undefined {
  const codec = /^[a-z\d]+$/.test(key) && key !== 'constructor' ? iconvCodec(key) : undefined;
  if (!codec?.decodeBuf && !codec?.decodeTables) return undefined;
  const root = rootName(key);
  const name = codePageNames().find((listed) => rootName(listed) === root) ?? root;
  if (codec.decodeTables) return multiBytePage(name);
  return singleByte(name, (byte) => decodeWith(name, Uint8Array.of(byte)).charCodeAt(0));
}
