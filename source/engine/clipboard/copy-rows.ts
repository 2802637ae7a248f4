// The two copy formats that keep the rows of the screen.
import type { Job } from '../base/job.js';
import { CONTINUATION, UNPRINTABLE } from '../base/text/code-page.js';
import { cellWidth } from '../base/text/terminal-text.js';
import type { Rope } from '../document/rope.js';
import { extentOf, selectedContent, spansOf, type Selection } from '../document/selection.js';
import { glyphsAt, hexDigits, inCase, type CopyStyle } from './copy-style.js';

const CHUNK = 16 * 1024;

/** Selected bytes that stand side by side on one row. */
interface Run {
  readonly rowStart: bigint;
  readonly column: number;
  /** Where they lie in the chunk that they came with. */
  readonly from: number;
  readonly to: number;
}

/** The selected bytes chunk by chunk, each cut into the runs that the screen shows. */
async function* chunksInRuns(
  bytes: Rope,
  selection: Selection,
  columns: number,
  job: Job,
): AsyncGenerator<[chunk: Uint8Array, runs: Run[]]> {
  const spans = spansOf(selection);
  let [offset, end] = [0n, 0n];
  for await (const chunk of bytes.chunks(job, CHUNK)) {
    const runs: Run[] = [];
    for (let from = 0; from < chunk.length;) {
      const next = offset === end ? spans.next() : undefined;
      if (next?.done === false) ({ start: offset, end } = next.value);
      const column = Number(offset % BigInt(columns));
      const length = Math.min(columns - column, chunk.length - from, Number(end - offset));
      runs.push({ rowStart: offset - BigInt(column), column, from, to: from + length });
      offset += BigInt(length);
      from += length;
    }
    yield [chunk, runs];
  }
}

export async function* formattedRows(
  content: Rope,
  selection: Selection,
  style: CopyStyle,
  job: Job,
): AsyncGenerator<string> {
  const bytes = selectedContent(content, selection);
  let row: bigint | undefined;
  let nextColumn = 0;
  for await (const [chunk, runs] of chunksInRuns(bytes, selection, style.columns, job)) {
    const digits = hexDigits(chunk, style);
    let text = '';
    for (const { rowStart, column, from, to } of runs) {
      if (rowStart !== row) text += row === undefined ? '' : '\n';
      else if (column !== nextColumn || column % style.group === 0) text += ' ';
      for (let index = from; index < to; index++) {
        if (index > from && (column + index - from) % style.group === 0) text += ' ';
        text += digits.slice(2 * index, 2 * index + 2);
      }
      [row, nextColumn] = [rowStart, column + to - from];
    }
    yield text;
  }
}

/** The cells of one row of the `screen` format. Those that nothing is put in stay blank. */
class ScreenRow {
  readonly hex: string[];
  private readonly text: string[];
  private lastIsWide = false;

  constructor(
    private readonly label: string,
    private readonly style: CopyStyle,
  ) {
    this.hex = new Array<string>(style.columns).fill('  ');
    this.text = new Array<string>(style.columns).fill(' ');
  }

  put(column: number, digits: string, glyph: number): void {
    this.hex[column] = digits;
    if (glyph === CONTINUATION) this.text[column] = this.lastIsWide ? '' : ' ';
    else this.text[column] = glyph === UNPRINTABLE ? this.style.unprintable : String.fromCodePoint(glyph);
    this.lastIsWide = cellWidth(glyph) === 2;
  }

  format(text: string = this.text.join('')): string {
    const { group } = this.style;
    let line = this.label;
    for (const [column, digits] of this.hex.entries()) {
      const isWideGap = column === 0 || (column % 8 === 0 && group === 1);
      line += (isWideGap ? '  ' : column % group === 0 ? ' ' : '') + digits;
    }
    return `${line}  ${text}`.trimEnd();
  }
}

export async function* screenRows(
  content: Rope,
  selection: Selection,
  style: CopyStyle,
  job: Job,
): AsyncGenerator<string> {
  const { addresses, columns, page } = style;
  const numeral = (value: bigint | number, width: number): string =>
    inCase(value.toString(style.decimalOffsets ? 10 : 16), style).padStart(width, '0');
  const labelWidth = numeral(addresses.toAddress(extentOf(selection).end - 1n), 8).length;
  const header = new ScreenRow('Offset'.padEnd(labelWidth), style);
  for (let column = 0; column < columns; column++) header.hex[column] = numeral(column, 2);
  yield header.format(page.name.toUpperCase());

  const bytes = selectedContent(content, selection);
  let open: { start: bigint; row: ScreenRow } | undefined;
  let done = 0n;
  for await (const [chunk, runs] of chunksInRuns(bytes, selection, columns, job)) {
    const digits = hexDigits(chunk, style);
    const glyphs = await glyphsAt(bytes, done, chunk.length, page);
    let text = '';
    for (const { rowStart: start, column, from, to } of runs) {
      if (open?.start !== start) {
        if (open) text += `\n${open.row.format()}`;
        open = { start, row: new ScreenRow(numeral(addresses.toAddress(start), labelWidth), style) };
      }
      for (let index = from; index < to; index++) {
        open.row.put(column + index - from, digits.slice(2 * index, 2 * index + 2), glyphs[index]!);
      }
    }
    done += BigInt(chunk.length);
    yield text;
  }
  yield `\n${open!.row.format()}`;
}
