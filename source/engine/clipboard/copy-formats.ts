import { asBuffer } from '../base/as-buffer.js';
import type { Job } from '../base/job.js';
import { max } from '../base/range.js';
import { CONTINUATION, UNPRINTABLE } from '../base/text/code-page.js';
import type { Rope } from '../document/rope.js';
import { selectedContent, selectionSize, type Selection } from '../document/selection.js';
import { formattedRows, screenRows } from './copy-rows.js';
import { glyphsAt, hexDigits, inCase, type CopyStyle, type CopyFormat } from './copy-style.js';

/** Whole base64 groups and whole lines of a C array, and little enough to format between two keys. */
const CHUNK = 48 * 1024;
const C_LINE = 16 * ', 0x00'.length;
/** Control codes other than tabs and line ends, and the codes that turn the direction of text. */
const UNSAFE = /[^\P{Cc}\t\n\r]|\p{Bidi_Control}/gu;

type Formatter = (bytes: Rope, style: CopyStyle, job: Job) => AsyncGenerator<string>;

function chunkByChunk(format: (chunk: Buffer, style: CopyStyle) => string): Formatter {
  return async function* (bytes, style, job) {
    for await (const chunk of bytes.chunks(job, CHUNK)) {
      yield format(asBuffer(chunk), style);
    }
  };
}

/** The digits of each byte, after `prefix`. */
function prefixed(bytes: Uint8Array, prefix: string, style: CopyStyle): string {
  const digits = Buffer.from(inCase('0123456789abcdef', style));
  const width = prefix.length + 2;
  const text = Buffer.alloc(bytes.length * width, `${prefix}00`);
  for (let index = 0, at = prefix.length; index < bytes.length; index++, at += width) {
    text[at] = digits[bytes[index]! >> 4]!;
    text[at + 1] = digits[bytes[index]! & 15]!;
  }
  return text.toString('latin1');
}

const FORMATTERS: Record<Exclude<CopyFormat, 'hex-formatted' | 'screen'>, Formatter> = {
  hex: chunkByChunk(hexDigits),
  base64: chunkByChunk((chunk) => chunk.toString('base64')),
  grep: chunkByChunk((chunk, style) => prefixed(chunk, '\\x', style)),

  async *'hex-le'(bytes, style, job) {
    for (let end = bytes.size; end > 0n; end -= BigInt(CHUNK)) {
      await job.checkpoint(bytes.size - end, bytes.size);
      yield hexDigits((await bytes.bytes(max(0n, end - BigInt(CHUNK)), end)).reverse(), style);
    }
  },

  async *text(bytes, { page, unprintable }, job) {
    for (let start = 0n; start < bytes.size; start += BigInt(CHUNK)) {
      await job.checkpoint(start, bytes.size);
      let text = '';
      for (const glyph of await glyphsAt(bytes, start, CHUNK, page)) {
        if (glyph !== CONTINUATION) text += glyph === UNPRINTABLE ? unprintable : String.fromCodePoint(glyph);
      }
      yield text;
    }
  },

  async *utf16(bytes, { unprintable }, job) {
    const decoder = new TextDecoder('utf-16le', { ignoreBOM: true });
    for await (const chunk of bytes.chunks(job, CHUNK)) {
      yield decoder.decode(chunk, { stream: true }).replace(UNSAFE, () => unprintable);
    }
    yield decoder.decode();
  },

  async *'c-array'(bytes, style, job) {
    yield `unsigned char data[${bytes.size}] = {`;
    let separator = '\n';
    for await (const chunk of bytes.chunks(job, CHUNK)) {
      const values = prefixed(chunk, ', 0x', style);
      let text = '';
      for (let index = 0; index < values.length; index += C_LINE, separator = ',\n') {
        text += `${separator}    ${values.slice(index + ', '.length, index + C_LINE)}`;
      }
      yield text;
    }
    yield '\n};';
  },
};

/** The selection as text, in parts of bounded length, with no line end after the last. */
export function formatSelection(
  content: Rope,
  selection: Selection,
  format: CopyFormat,
  style: CopyStyle,
  job: Job,
): AsyncGenerator<string> {
  if (format === 'hex-formatted') return formattedRows(content, selection, style, job);
  if (format === 'screen') return screenRows(content, selection, style, job);
  return FORMATTERS[format](selectedContent(content, selection), style, job);
}

/** The whole text, or undefined as soon as it is known to take more than `limit` bytes of UTF-8. */
export async function formatWithin(
  limit: number,
  ...args: Parameters<typeof formatSelection>
): Promise<string | undefined> {
  // No format needs more than four bytes for a character.
  if (selectionSize(args[1]) > 4n * BigInt(limit)) return undefined;
  let text = '';
  let length = 0;
  for await (const part of formatSelection(...args)) {
    text += part;
    length += Buffer.byteLength(part);
    if (length > limit) return undefined;
  }
  return text;
}
