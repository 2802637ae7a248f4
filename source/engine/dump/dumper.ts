import type { Job } from '../base/job.js';
import { max, min, rangeAt, type Range } from '../base/range.js';
import { counted } from '../base/text/format.js';
import type { AddressMap } from '../document/byte-source.js';
import { Decoration, type MarkFinder } from './decoration.js';
import { FeedWindow, type Feed } from './feed.js';
import { formatAddress, type RowLayout } from './layout.js';
import { paintRow } from './paint-row.js';
import type { Paper } from './paper.js';
import { rowKernel, type RowFormatter, type RowKernel } from './row-kernel.js';

export interface DumpOptions {
  /** Nothing outside it is read. It may pass the end of the feed. */
  readonly range: Range;
  readonly addresses: AddressMap;
  /** A `*` stands for rows that equal the one before them. */
  readonly collapse: boolean;
  readonly marks?: MarkFinder;
  readonly kernel?: RowKernel;
}

/** Bytes kept before the next row: room for the row before it, and for the start of a character in that. */
const LOOK_BEHIND = 1024n;
/** Rows that are painted byte by byte go in small steps, so that the job stays responsive. */
const PAINTED_ROWS_A_STEP = 512;

/** Writes the rows of a feed onto paper, in stretches that only go forward. */
export class Dumper {
  private readonly kernel: RowKernel;
  private readonly window: FeedWindow;
  private layout!: RowLayout;
  private formatter: RowFormatter | undefined;
  /** False while there is no row that the next one could repeat. */
  private hasPrevious = false;
  /** Repeated rows left out since the last that was written. */
  private skipped = 0;
  /** Marks coloured the last rows, so the next are unlikely to be ones for the kernel. */
  private wasStyled = false;

  constructor(
    feed: Feed,
    private readonly paper: Paper,
    private readonly options: DumpOptions,
    private readonly job: Job,
  ) {
    this.kernel = options.kernel ?? rowKernel();
    this.window = new FeedWindow(feed, options.range, this.kernel.input, job);
  }

  /** Whether the feed goes on as far as the byte at `offset`. */
  async reaches(offset: bigint): Promise<boolean> {
    const { window } = this;
    while (window.end <= offset && !window.ended) await this.slide(offset);
    return window.end > offset || window.gap !== undefined;
  }

  /** Starts a row at the start of the stretch, and gives the offset at which the bytes ran out. */
  async write(stretch: Range, layout: RowLayout): Promise<bigint> {
    const { window, paper } = this;
    if (layout !== this.layout) this.formatter = paper.raw && this.kernel.formatter(layout, paper.colored);
    [this.layout, this.hasPrevious] = [layout, false];
    const [width, context] = [BigInt(layout.width), BigInt(layout.codePage.context)];
    let at = stretch.start;
    while (at < stretch.end) {
      const ready = min(stretch.end, window.ended ? window.end : window.end - context);
      const length = window.ended || ready === stretch.end ? ready - at : ((ready - at) / width) * width;
      if (length > 0n) at += BigInt(await this.writeSome(at, Number(length)));
      else if (!window.ended) await this.slide(at);
      else if (window.gap) at = await this.crossGap(at, stretch.end);
      else break;
    }
    await this.endStretch(at);
    return at;
  }

  private slide(offset: bigint): Promise<void> {
    this.paper.flush();
    return this.window.slide(offset - LOOK_BEHIND);
  }

  private async crossGap(at: bigint, limit: bigint): Promise<bigint> {
    const end = min(this.window.gap!.end, limit);
    await this.endStretch(at);
    if (end > at) {
      const address = formatAddress(this.options.addresses.toAddress(at), this.layout);
      this.paper.line([
        { text: address },
        { text: `  no data for ${counted(end - at, 'byte')}`, tone: 'note' },
      ]);
    }
    if (end === this.window.gap!.end) this.window.crossGap();
    return max(at, end);
  }

  /** Gives how many of the bytes it took. */
  private async writeSome(start: bigint, available: number): Promise<number> {
    const { kernel } = this;
    const { width } = this.layout;
    const base = Number(start - this.window.start);
    let length = available;
    let decoration = this.formatter && !this.wasStyled && (await this.decorate(start, length));
    if (!decoration || decoration.stylesBytes) {
      await this.job.checkpoint();
      const canSkip = this.options.collapse && this.hasPrevious;
      const repeats = canSkip ? kernel.repeatedRows(base, Math.floor(available / width), width) : 0;
      length = Math.min(available, (repeats + PAINTED_ROWS_A_STEP) * width);
      decoration = await this.decorate(start, length);
    }
    this.wasStyled = decoration.stylesBytes;
    const fullRows = Math.floor(length / width);
    for (let row = 0, edge = -1; row * width < length;) {
      if (edge < row) edge = decoration.nextEdge(row, fullRows);
      const from = base + row * width;
      let count = Math.max(1, edge - row);
      if (edge > row && this.options.collapse) {
        const repeats = this.hasPrevious ? kernel.repeatedRows(from, count, width) : 0;
        if (repeats > 0) {
          this.skip(repeats);
          row += repeats;
          continue;
        }
        count = 1 + kernel.distinctRows(from + width, count - 1, width);
      }
      this.endRepeats();
      const size = Math.min(count * width, length - row * width);
      const isFormatted = edge > row && !decoration.stylesBytes && this.format(from, count);
      if (!isFormatted) this.paint(from, size, decoration, row * width);
      this.hasPrevious = true;
      row += count;
    }
    return length;
  }

  private async decorate(start: bigint, length: number): Promise<Decoration> {
    const stretch = rangeAt(start, length);
    const marks = (await this.options.marks?.(stretch)) ?? [];
    return new Decoration(stretch, this.layout.width, marks, this.paper.colored);
  }

  /** The star waits for a second repeat, since a single one may turn out to be the last row. */
  private skip(rows: number): void {
    if (this.skipped < 2 && this.skipped + rows >= 2) this.paper.line([{ text: '*' }]);
    this.skipped += rows;
  }

  private endRepeats(): void {
    if (this.skipped === 1) this.paper.line([{ text: '*' }]);
    this.skipped = 0;
  }

  /** hexink's own dump shows the last row even if it is a repeat, so that the extent can be seen. */
  private async endStretch(end: bigint): Promise<void> {
    const { width, dialect } = this.layout;
    if (this.skipped > 0 && dialect === 'hexink') {
      const start = end - BigInt(width);
      this.paint(Number(start - this.window.start), width, await this.decorate(start, width), 0);
      this.skipped = 0;
    }
    this.endRepeats();
    this.hasPrevious = false;
  }

  /** False if the kernel cannot do these rows. */
  private format(from: number, rows: number): boolean {
    const { formatter, paper, options } = this;
    if (!formatter) return false;
    const [offset, toLast] = [this.window.start + BigInt(from), BigInt((rows - 1) * this.layout.width)];
    const address = options.addresses.toAddress(offset);
    if (options.addresses.toAddress(offset + toLast) !== address + toLast) return false;
    formatter(from, rows, address, (text) => paper.raw!(text));
    return true;
  }

  private paint(from: number, length: number, decoration: Decoration, position: number): void {
    const { layout, window } = this;
    const { width, codePage } = layout;
    const seen = Math.max(0, from - codePage.context);
    const context = window.bytes.subarray(seen, Math.min(window.length, from + length + codePage.context));
    const glyphs = codePage.glyphs(context, window.start + BigInt(seen));
    for (let done = 0; done < length; done += width) {
      const [at, count] = [from + done, Math.min(width, length - done)];
      const row = {
        address: this.options.addresses.toAddress(window.start + BigInt(at)),
        bytes: window.bytes.subarray(at, at + count),
        glyphs: glyphs.subarray(at - seen, at - seen + count),
        decoration,
        position: position + done,
      };
      this.paper.line(paintRow(layout, row));
    }
  }
}
