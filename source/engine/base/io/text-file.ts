import { HexinkError } from '../errors.js';
import { nameOfBytes } from '../text/raw-bytes.js';
import { readSmallFile } from './small-file.js';

export const TEXT_FILE_LIMIT = 16 * 1024 * 1024;

/** Tells UTF-16 from UTF-8 by a byte-order mark, or by where the zeros of its first characters fall. */
export function detectEncoding(head: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const [first, second] = head;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

/** Text as people save it, as clean text: no byte-order mark or DOS end mark, and `\n` between lines. */
export function decodeText(bytes: Uint8Array, name: string, keepsRawBytes: boolean = false): string {
  const encoding = detectEncoding(bytes);
  let text: string;
  try {
    const isRaw = keepsRawBytes && encoding === 'utf-8';
    text = isRaw ? nameOfBytes(bytes) : new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const [valid = ''] = new TextDecoder(encoding).decode(bytes).split('\ufffd', 1);
    const line = valid.split('\n').length;
    throw new HexinkError(`${name}:${line}: this is not ${encoding.toUpperCase()} text; save it as UTF-8`);
  }
  return text.replace(/\r*\n\ufeff?|\r/g, '\n').replace(/^\ufeff|\x1a\n?$/g, '');
}

/** Edits text that `decodeText` accepts, with its own line ends. Its encoding and its marks stay as they are. */
export function editText(bytes: Uint8Array, edit: (text: string) => string): Uint8Array {
  const encoding = detectEncoding(bytes);
  const whole = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  const byteOrderMark = whole.startsWith('\ufeff') ? '\ufeff' : '';
  const endMark = /\x1a(\r*\n|\r)?$/.exec(whole)?.[0] ?? '';
  const result =
    byteOrderMark + edit(whole.slice(byteOrderMark.length, whole.length - endMark.length)) + endMark;
  const encoded = Buffer.from(result, encoding === 'utf-8' ? 'utf8' : 'utf16le');
  return encoding === 'utf-16be' ? encoded.swap16() : encoded;
}

/** Reads a script, keymap or other hand-written file, refusing one of more than `limit` bytes. */
export function readTextFile(path: string, limit: number = TEXT_FILE_LIMIT): string {
  return decodeText(readSmallFile(path, limit), path);
}

/** A script may name files, whose names need not be UTF-8. */
export function readScriptFile(path: string): string {
  return decodeText(readSmallFile(path, TEXT_FILE_LIMIT), path, true);
}
