import { addressRange, escapeText, formatBlock, formatTag } from '../annotations/format.js';
import type { ByteBuffer } from '../base/io/byte-buffer.js';
import type { AddressMap } from '../document/byte-source.js';
import type { StringEncoding } from './encodings.js';
import type { RunFinder } from './run-finder.js';
import type { RunListener } from './scan.js';
import { readsLikeWords } from './words.js';

export interface ListingOptions {
  readonly encoding: StringEncoding;
  /** 1: the text. 2: a block line before it. 3: a tag line after it too. */
  readonly level: number;
  readonly indentWords: boolean;
  readonly addresses: AddressMap;
}

const NEWLINE = 10;
const BLOCK_WIDTH = 16;

/** Writes runs as lines, in UTF-8. From level 2 on they make an annotation file. */
export function listing(finder: RunFinder, out: ByteBuffer, options: ListingOptions): RunListener {
  const { level, indentWords, addresses, encoding } = options;
  const isUtf8Already = encoding === 'ascii' || encoding === 'utf8';
  let start = 0n;
  const indent = (from: number, to: number): string =>
    indentWords && readsLikeWords(finder.decode(from, Math.min(to, from + 400))) ? '    ' : '';

  const plain: RunListener['piece'] = (from, to, _base, isFirst, isLast) => {
    if (isFirst && indentWords) out.text(indent(from, to));
    if (isUtf8Already) out.copy(finder.bytes, from, to);
    else out.text(finder.decode(from, to));
    if (isLast) out.byte(NEWLINE);
  };

  const annotated: RunListener['piece'] = (from, to, base, isFirst, isLast) => {
    let text = escapeText(finder.decode(from, to));
    if (isFirst) {
      start = base + BigInt(from);
      text = `${formatBlock(addresses.toAddress(start), BLOCK_WIDTH)}\n${indent(from, to)}"${text}`;
    }
    if (isLast) text += '"\n';
    if (isLast && level > 2)
      text += `${formatTag('[]', addressRange({ start, end: base + BigInt(to) }, addresses))}\n`;
    out.text(text);
  };

  return {
    piece: level === 1 ? plain : annotated,
    lines: level === 1 && !indentWords ? (text) => out.copy(text, 0, text.length) : undefined,
    pause() {
      out.flush();
      return false;
    },
  };
}
