import type { Mark } from '../base/mark.js';
import { max, type Range } from '../base/range.js';

/** Finds the marks that touch a range, however they nest. The sorted array is read as a balanced tree. */
export class MarkIndex<M extends Mark> {
  readonly all: readonly M[];
  /** For each node, the furthest end beneath it. */
  private readonly reach: bigint[];

  constructor(marks: readonly M[]) {
    this.all = marks.toSorted((a, b) => Number(a.range.start - b.range.start || b.range.end - a.range.end));
    this.reach = this.all.map(({ range }) => range.end);
    this.measure(0, marks.length);
  }

  /** By start, and so an inner mark after the one that holds it. */
  touching(range: Range): M[] {
    const found: M[] = [];
    const visit = (low: number, high: number): void => {
      const middle = (low + high) >> 1;
      if (low >= high || this.reach[middle]! <= range.start) return;
      visit(low, middle);
      const mark = this.all[middle]!;
      if (mark.range.start >= range.end) return;
      if (mark.range.end > range.start) found.push(mark);
      visit(middle + 1, high);
    };
    visit(0, this.all.length);
    return found;
  }

  private measure(low: number, high: number): bigint {
    if (low >= high) return 0n;
    const middle = (low + high) >> 1;
    const beneath = max(this.measure(low, middle), this.measure(middle + 1, high));
    return (this.reach[middle] = max(this.reach[middle]!, beneath));
  }
}
