import { selectedContent, selectionSize, type Selection } from '../document/selection.js';
import type { Job } from '../job.js';
import { max } from '../range.js';
import type { Rope } from '../rope/rope.js';
import { CONTINUATION, UNPRINTABLE } from '../text/code-page.js';
import { formattedRows, screenRows } from './copy-rows.js';
import { glyphsAt, hexDigits, type CopyStyle, type CopyFormat } from './copy-style.js';

/** Whole base64 groups and whole lines of a C array, and little enough to format between two keys. */
const CHUNK = 48 * 1024;
const VALUES_A_LINE = 16;
/** Control codes other than tabs and line ends, and the codes that turn the direction of text. */
const UNSAFE = /[^\P{Cc}\t\n\r]|\p{Bidi_Control}/gu;

type Formatter = (bytes: Rope, style: CopyStyle, job: Job) => AsyncGenerator<string>;

function chunkByChunk(format: (chunk: Buffer, style: CopyStyle) => string): Formatter {
  return async function* (bytes, style, job) {
    for await (const chunk of bytes.chunks(job, CHUNK)) {
      yield format(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length), style);
    }
  };
}

const FORMATTERS: Record<Exclude<CopyFormat, 'hex-formatted' | 'screen'>, Formatter> = {
  hex: chunkByChunk(hexDigits),
  base64: chunkByChunk((chunk) => chunk.toString('base64')),
  grep: chunkByChunk((chunk, style) => hexDigits(chunk, style).replace(/../g, '\\x$&')),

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
      const digits = hexDigits(chunk, style);
      let text = '';
      for (let index = 0; index < digits.length; index += 2 * VALUES_A_LINE, separator = ',\n') {
        const values = digits.slice(index, index + 2 * VALUES_A_LINE).replace(/../g, ', 0x$&');
        text += `${separator}    ${values.slice(2)}`;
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
