// The one reader of bytes spelled out as text, for a paste and for `convert`. The first lines tell the kind.
import { ByteBuffer } from '../../base/io/byte-buffer.js';
import type { Job } from '../../base/job.js';
import { Rope } from '../../document/rope.js';
import { Spool } from '../../storage/sources/spool.js';
import type { Image } from '../image.js';
import { BadLine, type TextInput } from '../text-input.js';
import { bareHex, screenColumns, type LineReader } from './bare-hex.js';
import { bytesBeforeText } from './digit-columns.js';
import { readDumpRows, type DumpStart } from './dump-rows.js';
import { LayoutDetector } from './layout-detector.js';
import {
  isBracketed,
  isHeading,
  isPageHeading,
  isRuler,
  plainLine,
  splitRow,
  withoutAnnotations,
  type DumpHints,
  type Row,
} from './row.js';
import { arrayValues, commentStripper, stringValues } from './source-code.js';

const HEAD_LINES = 64;
const HEAD_WIDTH = 4096;
const OFFSET_OR_DATA = 'cannot tell whether the first word is an offset or data; put a colon after an offset';

interface HeadLine {
  readonly text: string;
  readonly untrimmed: string;
  readonly number: number;
}

/** Where a line that is too long to hold can be parted: between values, or within a run of digits. */
function placeToCut(text: string): number {
  const from = text.length - HEAD_WIDTH;
  const found = /(?<=[,:])|(?<=[\da-f]{2}[ -])(?=[\da-f])|(?<=[^\\])(?=\\)/i.exec(text.slice(from));
  if (found) return from + found.index;
  const run = text.length - /[\da-f]*/i.exec([...text].reverse().join(''))![0].length;
  return run > from ? from : from - ((from - run) % 2);
}

async function readHead(input: TextInput): Promise<HeadLine[]> {
  const head: HeadLine[] = [];
  await input.readLines(
    (line, untrimmed) => {
      if (head.length === HEAD_LINES || head.at(-1)?.number === input.line) return;
      const text = plainLine(line.slice(0, 4 * HEAD_WIDTH)).slice(0, HEAD_WIDTH);
      head.push({ text, untrimmed: untrimmed.slice(0, HEAD_WIDTH), number: input.line });
    },
    { placeToCut, until: () => head.length === HEAD_LINES },
  );
  return head;
}

/** Whether the first word of these lines is an offset. Throws where it could as well be data. */
function hasOffsets(lines: readonly HeadLine[], hints: DumpHints): boolean {
  const first = splitRow(lines[0]?.text ?? '');
  if (!first) return false;
  const { offset, body } = first;
  if (first.hasColon) {
    const isSeparator =
      /^\s*(?:0x)?[\da-f]+(?::| - |$)/i.test(body) && offset.length === 2 && !first.isPrefixed;
    if (isSeparator) return false;
    return /^\s/.test(body) || ((offset.length > 4 || hints.from === 'xxd') && !/^\w+:/.test(body));
  }
  if (offset.length < 4) return false;
  if (hints.from === 'hexdump' && !lines[0]!.untrimmed.startsWith(' ')) return true;
  if (!body) return false;
  const rows = lines.map(({ text }): Row | '*' | undefined => (text === '*' ? text : splitRow(text)));
  const detector = new LayoutDetector(first, hints);
  detector.take(first);
  if (detector.hasText && !bytesBeforeText(lines[0]!.text)) return true;
  const second = rows[1];
  if (second === '*') return true;
  const isLikeFirst = second?.offset.length === offset.length;
  if (isLikeFirst) detector.take(second);
  const words = body.trim().split(/\s+/);
  const addsUp = isLikeFirst && detector.offsetsMatchLengths;
  if (addsUp && body.startsWith(` ${words[0]}`) && words[0]!.length === offset.length)
    throw new BadLine(OFFSET_OR_DATA);
  if (addsUp || offset.length % 2 === 1) return true;
  const isApart = /^\s\s/.test(body) && !/^(?:\s\s+\S+)+$/.test(body);
  const standsOut = words.length > 1 && words.slice(0, 2).every(({ length }) => length !== offset.length);
  if (isApart || (standsOut && isLikeFirst && offset.length > words[0]!.length)) return true;
  const isBeforeBytes =
    words.length > 1 &&
    words.every((word) => /^(0x)?\w\w?,?$/i.test(word)) &&
    (first.isPrefixed || offset.length > 4);
  const isLonger = standsOut && offset.length > words[0]!.length;
  if (isBeforeBytes || (isLonger && (offset.startsWith('0') || words.length >= 8))) {
    throw new BadLine(OFFSET_OR_DATA);
  }
  return false;
}

function findDump(input: TextInput, head: readonly HeadLine[], hints: DumpHints): DumpStart | undefined {
  const lines = head.filter(({ text, untrimmed }) => !isHeading(text) && !isRuler(untrimmed));
  const startAt = ({ text, number }: HeadLine): DumpStart => ({ row: splitRow(text)!, line: number });
  const [first, second] = lines;
  if (!first) return undefined;
  input.line = first.number;
  if (lines.some(({ text }) => isBracketed(text))) {
    const rows = lines.map((line) => ({ ...line, text: withoutAnnotations(line.text) }));
    return { ...startAt(rows.find(({ text }) => splitRow(text))!), isAnnotated: true };
  }
  if (hasOffsets(lines, hints)) return startAt(first);
  const next = second && splitRow(second.text);
  if (!next) return undefined;
  const lead = bytesBeforeText(first.text, true);
  const standsOut = next.offset.length >= 4 && /\w+/.exec(next.body)?.[0].length !== next.offset.length;
  if (lead && standsOut) return { ...startAt(second), lead };
  // Lines of bare hex may happen to look like a row, but not like one with a colon or a text column.
  if (!next.hasColon && !/\s\s/.test(next.body) && next.offset.length !== 7) return undefined;
  input.line = second.number;
  if (!hasOffsets(lines.slice(1), { ...hints, from: undefined })) return undefined;
  input.line = first.number;
  if (!lead)
    throw new BadLine('this line has no offset, as the rows after it have, and no text to check it by');
  return { ...startAt(second), lead };
}

function readerFor(head: readonly HeadLine[], hints: DumpHints): LineReader {
  const lines = head.map(({ text }) => text);
  const code = lines.map(commentStripper()).join('\n');
  if (/^[^"'{]*?(?:\bb["']|["']\\)/.test(code)) return stringValues();
  const hasText = /^[\da-f]{2}/i.test(code) && bytesBeforeText(lines[0]!);
  if (hasText) return bareHex(hints);
  if (code.includes('{')) return arrayValues(/\{/);
  return code.includes('[') ? arrayValues(/(?<=(?:^|[=(&!])\s?)\[(?!\w+;)/) : bareHex(hints);
}

async function readLineByLine(input: TextInput, reader: LineReader): Promise<Image> {
  const spool = new Spool();
  const pending = new ByteBuffer((chunk) => spool.append(chunk as Uint8Array));
  let lastLine = 1;
  await input.readLines(
    (line, untrimmed) => {
      const bytes = reader.read(line, untrimmed);
      pending.copy(bytes, 0, bytes.length);
      lastLine = input.line;
    },
    { placeToCut },
  );
  input.line = lastLine;
  reader.end?.();
  pending.flush();
  return { content: Rope.over(spool), base: 0n };
}

export async function readHexText(input: TextInput, hints: DumpHints, job: Job): Promise<Image> {
  try {
    const head = await readHead(input);
    const screen = screenColumns(head.find(({ text }) => !isPageHeading(text))?.untrimmed ?? '');
    const dump = screen ? undefined : findDump(input, head, hints);
    if (dump) return await readDumpRows(input, dump, hints, job);
    input.line = head[0]?.number ?? 1;
    return await readLineByLine(input, screen ?? readerFor(head, hints));
  } catch (error) {
    throw error instanceof BadLine ? input.error(error.message) : error;
  }
}
