import type { Mark } from '../base/mark.js';
import { RangeTree } from '../base/range-tree.js';
import { rangeAt, type Range } from '../base/range.js';

/** Marks that lie over one another: a later start over an earlier, and an inner mark over the one round it. */
export class MarkLayers<M extends Mark> {
  /** The lowest first. The trees hold places in this list. */
  private readonly marks: readonly M[];
  private readonly byRange = new RangeTree<number>();
  private readonly byLastByte = new RangeTree<number>();

  constructor(marks: readonly M[]) {
    this.marks = marks.toSorted((a, b) => Number(a.range.start - b.range.start || b.range.end - a.range.end));
    const places = [...marks.keys()];
    this.byRange.add(places, (place) => this.marks[place]!.range);
    this.byLastByte.add(places, (place) => rangeAt(this.marks[place]!.range.end - 1n, 1));
  }

  startingIn({ start, end }: Range): M[] {
    return this.marks.slice(this.byRange.startingBefore(start), this.byRange.startingBefore(end));
  }

  /**
   * All that it takes to draw a range, the lowest first: the marks that start or end in it, and the topmost of
   * those that pass right through, which hides the others.
   */
  showingIn(range: Range): M[] {
    const { byRange, marks } = this;
    if (range.start >= range.end) return [];
    const through = byRange.findLast({ start: range.end, end: range.start }) ?? [];
    const earlier = this.byLastByte
      .overlapping(range)
      .filter(({ item }) => marks[item]!.range.start < range.start)
      .concat(through)
      .sort((a, b) => a.item - b.item);
    return earlier.map(({ item }) => marks[item]!).concat(this.startingIn(range));
  }

  /** The labels of the marks on a byte, the topmost first, up to a limit. */
  labelsOver(offset: bigint, limit: number): string[] {
    const labels: string[] = [];
    this.byRange.findLast(rangeAt(offset, 1), ({ item }) => {
      const { label } = this.marks[item]!;
      return label && labels.push(label) >= limit;
    });
    return labels;
  }
}
