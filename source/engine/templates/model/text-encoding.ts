import { HexinkError } from '../../base/errors.js';
import { codePage } from '../../base/text/code-page.js';

const isNative = (encoding: string): encoding is BufferEncoding =>
  encoding === 'utf8' || encoding === 'latin1' || encoding === 'utf16le';

/** The bytes of the zero that ends a string. */
export function codeUnitOf(encoding: string = 'utf8'): number {
  return Number(/^utf-?(16|32)/i.exec(encoding)?.[1] ?? 8) / 8;
}

/** Node knows the commonest by itself, which spares loading the tables of the others. An unknown one is an error. */
export function encodingNamed(name: string): string {
  return /^(utf-?8|utf-?16le|latin1)$/i.test(name)
    ? name.toLowerCase().replace('-', '')
    : codePage(name).name;
}

export function decodeWhole(bytes: Buffer, encoding: string = 'utf8'): string {
  return isNative(encoding) ? bytes.toString(encoding) : codePage(encoding).decode(bytes);
}

/** The text before the first zero. */
export function decodeString(bytes: Buffer, encoding?: string): string {
  const unit = encoding === undefined ? 1 : codeUnitOf(encoding);
  let end = bytes.indexOf(0);
  if (unit > 1) for (end = 0; end + unit <= bytes.length && bytes.readUIntLE(end, unit) !== 0;) end += unit;
  return decodeWhole(end < 0 || end + unit > bytes.length ? bytes : bytes.subarray(0, end), encoding);
}

export function encodeString(text: string, encoding: string = 'utf8'): Uint8Array {
  if (!isNative(encoding)) return codePage(encoding).encode(text);
  const lacking = encoding === 'latin1' && /[^\0-\xff]/u.exec(text)?.[0];
  if (lacking) throw new HexinkError(`latin1 has no "${lacking}"`);
  return Buffer.from(text, encoding);
}
