import { HexinkError } from '../base/errors.js';
import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import { min, type Range } from '../base/range.js';
import { counted } from '../base/text/format.js';
import type { AddressMap } from '../document/byte-source.js';
import type { Rope } from '../document/rope.js';
import { spansOf, type Selection } from '../document/selection.js';
import type { DumpMark, MarkFinder } from '../dump/decoration.js';
import { Dumper } from '../dump/dumper.js';
import { ropeFeed } from '../dump/feed.js';
import {
  columnWidth,
  digitsFor,
  rowLayout,
  rowLength,
  type RowLayout,
  type RowStyle,
} from '../dump/layout.js';
import { pagedPaper, type PaperOptions } from './open-paper.js';
import { Pagination, type PageRange } from './pagination.js';
import { checkPdfPages } from './pdf-limits.js';

export interface Printout extends PaperOptions {
  readonly title: string;
  readonly content: Rope;
  readonly addresses: AddressMap;
  /** The bytes to print. The rest of their rows is left blank. Absent if there are none. */
  readonly selection: Selection | undefined;
  readonly pages?: PageRange;
  readonly rowsPerPage: number;
  readonly width: number;
  readonly style: RowStyle;
}

function columnHeader(layout: RowLayout): string {
  const { gaps, width, offsetDigits, decimalOffsets, upperCase, codePage, cells } = layout;
  const numbers = Array.from({ length: width }, (_, column) => {
    const digits = column.toString(decimalOffsets ? 10 : 16).padStart(2, '0');
    const label =
      cells?.isWhole && column % cells.size !== 0 ? '' : upperCase ? digits.toUpperCase() : digits;
    const room = columnWidth(layout, column);
    return ' '.repeat(gaps[column]!) + (cells?.digitsAByte ? label.padEnd(room) : label.padStart(room));
  });
  return `${'Offset'.padEnd(offsetDigits)}${numbers.join('')}${' '.repeat(gaps[width]!)}${codePage.name.toUpperCase()}`;
}

function* unselected(selection: Selection, within: Range): Generator<DumpMark> {
  let start = within.start;
  for (const span of spansOf(selection, within)) {
    if (span.start > start) yield { range: { start, end: span.start }, hides: true };
    start = span.end;
  }
  if (start < within.end) yield { range: { start, end: within.end }, hides: true };
}

/** Checks all that can be checked before anything is written, and gives the pages that will be. */
export function pagesOf({ selection, width, rowsPerPage, pages, format }: Printout): {
  first: bigint;
  last: bigint;
} {
  const { pageCount } = new Pagination(selection, width, rowsPerPage);
  const { first, last = pageCount } = pages ?? { first: 1n };
  if (first > pageCount || last > pageCount)
    throw new HexinkError(
      `there is no page ${first > pageCount ? first : last}: the printout has ${counted(pageCount, 'page')}`,
    );
  if (format === 'pdf') checkPdfPages(last - first + 1n);
  return { first, last };
}

/** Writes rows as they stand on screen, on numbered pages. */
export async function print(printout: Printout, marksIn: MarkFinder, sink: Sink, job: Job): Promise<void> {
  const { title, content, addresses, selection, width, rowsPerPage, style } = printout;
  const { first, last } = pagesOf(printout);
  const pagination = new Pagination(selection, width, rowsPerPage);
  const offsetDigits = digitsFor(addresses, content.size, style.decimalOffsets ? 10 : 16);
  const layout = rowLayout({ ...style, offsetDigits }, width);
  const paper = await pagedPaper(sink, printout, {
    title,
    columns: rowLength(layout),
    columnHeader: columnHeader(layout),
    linesPerPage: rowsPerPage,
    firstPage: first,
    pageCount: pagination.pageCount,
  });
  const stretches = pagination
    .stretches(first, last)
    .map(({ start, end }) => ({ start, end: min(end, content.size) }));
  if (selection) {
    const range = { start: stretches[0]!.start, end: stretches.at(-1)!.end };
    const marks: MarkFinder = async (part) => [...(await marksIn(part)), ...unselected(selection, part)];
    const dumper = new Dumper(ropeFeed(content), paper, { range, addresses, collapse: false, marks }, job);
    for (const stretch of stretches) await dumper.write(stretch, layout);
  }
  await paper.finish();
}
