// Hex with no offsets: digits, with or without marks between them, and the rows of the `screen` format.
import { quoted } from '../../base/text/format.js';
import { BadLine } from '../text-input.js';
import { bytesBeforeText } from './digit-columns.js';
import { isPageHeading, type DumpHints } from './row.js';

/** Gives the bytes of each line in turn. A very long line comes in parts. */
export interface LineReader {
  read(line: string, untrimmed: string): Uint8Array;
  /** Throws if the text may not end here. */
  end?(): void;
}

const LONGEST_ROW = 1024;
/** What `od -An` makes of anything but single bytes in hex. */
const OD_WORDS =
  /^(?:(?: [\da-f]{4}){8}|(?: [\da-f]{8}){4}|(?: [\da-f]{16}){2}|(?: [01][0-7]{5}){1,8}|(?: {2,}\d\d){2,})$/;

/** Less than a row of them. In a paste, that is more likely part of a row of xxd. */
const FEW_OD_WORDS = /^(?:(?: [\da-f]{4})+|(?: [\da-f]{8})+| [\da-f]{16})$/;

function digitsOf(word: string): string {
  if (/^0x[\da-f]$/i.test(word)) return `0${word[2]}`;
  if (/^[\da-f]{2}(?:-[\da-f]{2})*-?$/i.test(word)) return word.replaceAll('-', '');
  const digits = word.replace(/^(0x|\\x)/i, '');
  if (!/^[\da-f]+$/i.test(digits)) throw new BadLine(`${quoted(word)} is not hex`);
  if (digits.length % 2 === 1) throw new BadLine(`${quoted(word)} has an odd number of hex digits`);
  if (word.startsWith('\\') && digits.length > 2) throw new BadLine(`${quoted(word)} is more than one byte`);
  return digits;
}

function wordsToBytes(line: string): Buffer {
  if (line.length % 2 === 0 && /^[\da-f]*$/i.test(line)) return Buffer.from(line, 'hex');
  const words = line.split(/[\s,:"']+|(?=\\x)/i).filter(Boolean);
  return Buffer.from(words.map(digitsOf).join(''), 'hex');
}

export function bareHex({ from }: DumpHints): LineReader {
  let [isFirst, hasText] = [true, false];
  return {
    read(line, untrimmed) {
      const isRow = line.length < LONGEST_ROW && untrimmed.includes(' ');
      const isOd = OD_WORDS.test(untrimmed) || (from !== undefined && FEW_OD_WORDS.test(untrimmed));
      if (isFirst && isRow && isOd) {
        throw new BadLine('this may be od -An, which hides radix and byte order; use od -An -tx1');
      }
      if (line === '*') throw new BadLine('without offsets, nothing tells how many rows "*" stands for');
      const bytes =
        isRow && line.includes('  ')
          ? (bytesBeforeText(line) ?? (isFirst ? bytesBeforeText(line, true) : undefined))
          : undefined;
      isFirst = false;
      const mayBeHex = /^(?: {0,2}[\da-f]{2})+$/i.test(bytes || hasText ? line : '');
      if (mayBeHex && (bytes ? !hasText : line.includes('  '))) {
        throw new BadLine('cannot tell whether the end of this line is hex or text');
      }
      hasText ||= !!bytes;
      return bytes ?? wordsToBytes(line);
    },
  };
}

/** If this is the header of the `screen` format, a reader of the columns that it marks as hex. */
export function screenColumns(header: string): LineReader | undefined {
  const [, lead, labels = ''] = /^(\s*Offset +)(00[\da-f ]*) {2}\S+ *$/i.exec(header) ?? [];
  if (lead === undefined) return undefined;
  const [start, end] = [lead.length, lead.length + labels.length];
  const columns = BigInt(labels.replaceAll(' ', '').length >> 1);
  let previous: string | undefined;
  const follows = (offset: string): boolean =>
    previous === undefined ||
    BigInt(`0x${offset}`) - BigInt(`0x${previous}`) === columns ||
    (/^\d+$/.test(offset + previous) && BigInt(offset) - BigInt(previous) === columns);
  return {
    read(line, untrimmed) {
      if (line === header.trim() || isPageHeading(line)) return new Uint8Array();
      const [, offset] = /^\s*([\da-f]+):? +$/i.exec(untrimmed.slice(0, start)) ?? [];
      if (!offset || untrimmed[end]?.trim()) {
        throw new BadLine(`${quoted(line)} does not stand under the header's columns`);
      }
      if (!follows(offset)) throw new BadLine('this row does not follow on from the one before it');
      previous = offset;
      return wordsToBytes(untrimmed.slice(start, end));
    },
  };
}
