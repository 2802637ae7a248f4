import { totalLength, intersect, lengthOf, max, rangeAt, type Range } from '../base/range.js';
import { extentOf, selectionOf, type Selection } from '../document/selection.js';

/** Counted from 1, both included. With no `last`, to the end. */
export interface PageRange {
  readonly first: bigint;
  readonly last?: bigint;
}

/** Divides the rows that hold a selection into pages. */
export class Pagination {
  readonly pageCount: bigint;
  /** Whole rows, so the last may pass the end of the data. */
  private readonly rows: readonly Range[];
  private readonly pageBytes: bigint;

  constructor(selection: Selection | undefined, width: number, rowsPerPage: number) {
    const rowStart = (offset: bigint): bigint => offset - (offset % BigInt(width));
    const spans = !selection ? [] : selection.kind === 'spans' ? selection.spans : [extentOf(selection)];
    const rows = selectionOf(
      ...spans.map(({ start, end }) => ({ start: rowStart(start), end: rowStart(end - 1n) + BigInt(width) })),
    );
    this.rows = rows?.kind === 'spans' ? rows.spans : [];
    this.pageBytes = BigInt(width * rowsPerPage);
    const total = totalLength(this.rows);
    this.pageCount = max(1n, (total + this.pageBytes - 1n) / this.pageBytes);
  }

  /** The rows on these pages. */
  stretches(first: bigint, last: bigint): Range[] {
    let passed = 0n;
    return this.rows.flatMap((range) => {
      const wanted = rangeAt(
        range.start - passed + (first - 1n) * this.pageBytes,
        (last - first + 1n) * this.pageBytes,
      );
      passed += lengthOf(range);
      return intersect(range, wanted) ?? [];
    });
  }
}
