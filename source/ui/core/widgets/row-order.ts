import type { Column, TableSpec } from './table.js';

const RESORT_MS = 500;

/** The order in which a table shows its rows: their own, or sorted by a column. */
export class RowOrder<Row> {
  column: Column<Row> | undefined;
  descending = false;
  private indices: Uint32Array | undefined;
  private sortedAt = 0;

  constructor(private readonly spec: TableSpec<Row>) {}

  /** The same column again turns the order round. */
  sortBy(column: Column<Row>): void {
    this.descending = column === this.column && !this.descending;
    this.column = column;
    this.forget();
  }

  forget(): void {
    this.indices = undefined;
  }

  /** While a list is filling, new rows wait at its end for the next sorting. */
  indexAt(position: number): number {
    if (!this.column) return position;
    const count = this.spec.count();
    const sorted = this.indices?.length ?? Infinity;
    if (sorted > count || (sorted < count && Date.now() - this.sortedAt > RESORT_MS))
      this.sort(this.column, count);
    return this.indices![position] ?? position;
  }

  private sort(column: Column<Row>, count: number): void {
    const keys = Array.from({ length: count }, (_, index) => {
      const row = this.spec.row(index);
      return column.sortKey?.(row) ?? column.text(row).toLowerCase();
    });
    const sign = this.descending ? -1 : 1;
    const compare = (a: number, b: number): number =>
      keys[a]! < keys[b]! ? -sign : keys[a]! > keys[b]! ? sign : a - b;
    this.indices = Uint32Array.from(keys.map((_, index) => index).sort(compare));
    this.sortedAt = Date.now();
  }
}
