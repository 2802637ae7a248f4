import { HexinkError } from '../../base/errors.js';
import { codePage } from '../../base/text/code-page.js';

const isNative = (encoding: string): encoding is BufferEncoding =>
  encoding === 'utf8' || encoding === 'latin1' || encoding === 'utf16le';

/** The bytes of the zero that ends a string. */
export function codeUnitOf(encoding: string = 'utf8'): number {
  return Number(/^utf-?(16|32)/i.exec(encoding)?.[1] ?? 8) / 8;
}

/** The text before the first zero. */
export function decodeString(bytes: Buffer, encoding: string = 'utf8'): string {
  const text = isNative(encoding) ? bytes.toString(encoding) : codePage(encoding).decode(bytes);
  return text.split('\0', 1)[0]!;
}

export function encodeString(text: string, encoding: string = 'utf8'): Uint8Array {
  if (!isNative(encoding)) return codePage(encoding).encode(text);
  const lacking = encoding === 'latin1' && /[^\0-\xff]/u.exec(text)?.[0];
  if (lacking) throw new HexinkError(`latin1 has no "${lacking}"`);
  return Buffer.from(text, encoding);
}
