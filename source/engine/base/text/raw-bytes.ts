// A file's name is bytes, and need not be UTF-8. In a string, each byte that is no part of a UTF-8 character
// stands as the lone surrogate U+DC00 plus the byte. No real text holds one, and JSON keeps it.
import { isUtf8 } from 'node:buffer';
import { asBuffer } from '../as-buffer.js';

const RAW_BYTE = /([\udc80-\udcff])/u;
const FIRST_RAW = 0xdc00;

export const hasRawBytes = (text: string): boolean => RAW_BYTE.test(text);

/** The byte that a code unit stands for; undefined for a real character. */
export const rawByteOf = (code: number): number | undefined =>
  code >= FIRST_RAW + 0x80 && code <= FIRST_RAW + 0xff ? code - FIRST_RAW : undefined;

/** Decodes UTF-8 and loses nothing: `bytesOfName` gives the same bytes back. */
export function nameOfBytes(source: Uint8Array): string {
  const bytes = asBuffer(source);
  if (isUtf8(bytes)) return bytes.toString();
  let [name, validFrom] = ['', 0];
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at]!;
    const length = lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (length === 1 || isUtf8(bytes.subarray(at, at + length))) {
      at += length;
    } else {
      name += bytes.toString('utf8', validFrom, at) + String.fromCharCode(FIRST_RAW + lead);
      validFrom = ++at;
    }
  }
  return name + bytes.toString('utf8', validFrom);
}

export function bytesOfName(name: string): Buffer {
  if (!hasRawBytes(name)) return Buffer.from(name);
  const parts = name.split(RAW_BYTE);
  return Buffer.concat(
    parts.map((part, index) =>
      index % 2 ? Uint8Array.of(part.charCodeAt(0) - FIRST_RAW) : Buffer.from(part),
    ),
  );
}
