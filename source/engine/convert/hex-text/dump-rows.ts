// Reads a dump whose rows begin with offsets: once to find its layout, and once for its bytes.
import type { Job } from '../../base/job.js';
import { quoted } from '../../base/text/format.js';
import { Rope } from '../../document/rope.js';
import { ImageBuilder } from '../image-builder.js';
import type { Image } from '../image.js';
import { BadLine, type TextInput } from '../text-input.js';
import { LayoutDetector, type Layout } from './layout-detector.js';
import { Offsets, type Radix } from './offsets.js';
import {
  isHeading,
  isOdRow,
  plainLine,
  splitRow,
  withoutAnnotations,
  type ByteOrder,
  type Cells,
  type DumpHints,
  type Row,
} from './row.js';

const BLANK = 0x20;

export interface DumpStart {
  readonly row: Row;
  readonly line: number;
  /** The bytes of a line before it, where a selection began in the middle of a row. */
  readonly lead?: Buffer;
  readonly isAnnotated?: boolean;
}

/** As `xxd -r` does, this takes a line of bare digits for bytes that follow on. */
const isBare = (line: string, start: DumpStart, hints: DumpHints): boolean =>
  hints.from === 'xxd' && start.row.hasColon && /^(?:[\da-f]{2})+$/i.test(line);

/** Empty for a line that holds no row. */
function rowText(text: string, number: number, start: DumpStart): string {
  const line = number < start.line ? '' : plainLine(text);
  return start.isAnnotated ? withoutAnnotations(line) : isHeading(line) ? '' : line;
}

/**
 * Whether the offsets may jump. Not in a paste, which cannot leave a gap, nor in od, where a jump would hide the
 * radix.
 */
function maySkip({ row }: DumpStart, radix: Radix, hints: DumpHints): boolean {
  const isOd = isOdRow(row) && !row.body.endsWith('|');
  return !!hints.from && (!!hints.offsets || (radix === 'hex' && !isOd));
}

async function findLayout(input: TextInput, start: DumpStart, hints: DumpHints): Promise<Layout> {
  const detector = new LayoutDetector(start.row, hints);
  await input.readLines(
    (text) => {
      const line = rowText(text, input.line, start);
      if (!line || isBare(line, start, hints)) return;
      const row = line === '*' ? line : splitRow(line);
      if (row) detector.take(row);
    },
    { until: () => detector.isDecided },
  );
  return detector.layout(input, start.line);
}

function bytesOf(cells: Cells, order: ByteOrder | undefined, hints: DumpHints): Buffer {
  // Digits that are missing from a little-endian word are its first bytes.
  const isUnchecked = order === 'little' && !hints.endian && !cells.padding && cells.textOrders.length === 0;
  if (isUnchecked && cells.big.some((byte) => byte !== 0x20)) {
    throw new BadLine('these words are little-endian, and no text shows that they are whole');
  }
  if (cells.big === cells.little) return cells.big;
  if (!order) {
    const advice = hints.from ? 'give --endian' : 'copy a dump of single bytes';
    throw new BadLine(`nothing tells the byte order of these words; ${advice}`);
  }
  // In a dump of pairs, that is a row in which two bytes were swapped by hand.
  const isContrary =
    cells.textOrders.length === 1 && cells.textOrders[0] !== order && cells.usualOrder !== order;
  if (isContrary && !hints.endian) throw new BadLine('this row has another byte order than the others');
  return cells[order];
}

export async function readDumpRows(
  input: TextInput,
  start: DumpStart,
  hints: DumpHints,
  job: Job,
): Promise<Image> {
  const { notation, radix, order } = await findLayout(input, start, hints);
  if (start.lead && order === 'little') throw input.error('the row before this one is cut short', start.line);
  const offsets = new Offsets(radix, maySkip(start, radix, hints));
  const builder = new ImageBuilder(input);
  let last: { bytes: Buffer; padding: Cells['padding']; end: bigint; line: number } | undefined;
  let starLine: number | undefined;
  /** A row of characters that is short may end in blanks, or be of a narrower dump. A full one tells which. */
  let shortLine: number | undefined;
  let hasFullRow = false;
  await input.readLines((text) => {
    const line = rowText(text, input.line, start);
    if (!line) return;
    if (line === '*') {
      starLine = input.line;
      return offsets.repeat();
    }
    const bare = isBare(line, start, hints) ? Buffer.from(line, 'hex') : undefined;
    const row = bare ? undefined : splitRow(line);
    if (!bare && (!row || (row.body && row.hasColon !== start.row.hasColon))) {
      throw new BadLine(`a row starts with an offset like the first row's, not ${quoted(line)}`);
    }
    const cells = bare ? { big: bare, little: bare, textOrders: [] } : row!.body ? notation(row!) : undefined;
    const before = offsets.advance(row?.offset, cells);
    if (last?.padding?.byte === BLANK && last.padding.length > 0 && (cells || before.isRepeat))
      shortLine ??= last.line;
    hasFullRow ||= cells?.padding?.length === 0;
    if (before.isRepeat) builder.addRepeated(before, Uint8Array.from(last!.bytes));
    starLine = undefined;
    if (!cells) return;
    last = {
      bytes: bytesOf(cells, order, hints),
      padding: cells.padding,
      end: offsets.next,
      line: input.line,
    };
    builder.add(before.end, last.bytes);
  });
  if (shortLine && !hasFullRow) throw input.error('cannot tell how many blanks this row ends in', shortLine);
  if (starLine) throw input.error('no offset follows "*", so the dump has been cut short', starLine);
  // All that od prints for an empty file is its offset of seven zeros.
  if (!last && start.row.offset !== '0000000')
    throw input.error('there is an offset, but no bytes', start.line);

  const { content, base } = await builder.build(job);
  let padded = 0;
  if (last?.padding?.length) {
    const { bytes, padding, end, line } = last;
    if (!offsets.hasEnded && bytes.at(-1) === padding.byte) {
      throw input.error('this row may end in filling; the line with the last offset is needed too', line);
    }
    padded = Math.max(0, Number(end - offsets.next));
    if (bytes.subarray(bytes.length - padded).some((byte) => byte !== padding.byte)) {
      throw input.error('this row goes on past the last offset', line);
    }
  }
  const lead = Rope.of(start.lead ?? new Uint8Array());
  if (lead.size > base) throw input.error('the bytes before this row would lie below offset 0', start.line);
  return { content: lead.concat(content.slice(0n, content.size - BigInt(padded))), base: base - lead.size };
}
