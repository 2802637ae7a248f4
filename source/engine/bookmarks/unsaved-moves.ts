import { RangeTree } from '../base/range-tree.js';
import { MAX_SIZE, max, min, rangeAt, type Range } from '../base/range.js';
import { Splice, type Bias, type Change } from '../document/change.js';
import { mapBookmark, type Bookmark } from './bookmark.js';
import type { Move } from './move.js';

/** Present bytes, and where they were: from `oldStart` on, or, if they are new, nowhere but `at` one place. */
type Stretch = { readonly length: bigint } & (
  { readonly oldStart: bigint } | { readonly at: Readonly<Record<Bias, bigint>> }
);

/** Any number of splices in a row, which it maps an offset back over in one step. */
class SpliceRun {
  private readonly stretches = new RangeTree<Stretch>();
  /** For each splice, the range that it left and what stood there. */
  private readonly undoLog: [Range, Stretch[]][] = [];

  constructor() {
    this.stretches.add([{ length: 2n * MAX_SIZE, oldStart: 0n }], ({ length }) => rangeAt(0n, length));
  }

  get isEmpty(): boolean {
    return this.undoLog.length === 0;
  }

  push({ offset, removed, inserted }: Splice): void {
    // Bytes that are only overwritten keep their places.
    const start = offset + min(removed, inserted);
    const length = max(0n, inserted - removed);
    const at = { before: this.map(start, 'before'), after: this.map(start, 'after') };
    const old = this.replace(
      rangeAt(start, max(0n, removed - inserted)),
      length > 0n ? [{ length, at }] : [],
    );
    this.undoLog.push([rangeAt(start, length), old]);
  }

  pop(): void {
    this.replace(...this.undoLog.pop()!);
  }

  /** The same as the inverse of each splice in turn, the last first. */
  map(offset: bigint, bias: Bias): bigint {
    const entry = this.stretches.findLast(rangeAt(bias === 'after' ? offset : offset - 1n, 1));
    if (!entry) return 0n;
    const { item } = entry;
    return 'at' in item ? item.at[bias] : item.oldStart + offset - this.stretches.startOf(entry);
  }

  /** Gives the stretches that were in the range. */
  private replace(range: Range, added: readonly Stretch[]): Stretch[] {
    const { stretches } = this;
    this.splitAt(range.start);
    this.splitAt(range.end);
    const removed = stretches.overlapping(range);
    for (const entry of removed) stretches.remove(entry);
    const addedEnd = added.reduce((end, { length }) => end + length, range.start);
    stretches.shiftFrom(range.end, addedEnd - range.end);
    this.layOut(range.start, added);
    return removed.map(({ item }) => item);
  }

  private splitAt(offset: bigint): void {
    const entry = this.stretches.findLast(rangeAt(offset, 0));
    if (!entry) return;
    const [{ item }, start] = [entry, this.stretches.startOf(entry)];
    const length = offset - start;
    const rest = 'at' in item ? item : { oldStart: item.oldStart + length };
    this.stretches.remove(entry);
    this.layOut(start, [
      { ...item, length },
      { ...rest, length: item.length - length },
    ]);
  }

  private layOut(start: bigint, stretches: readonly Stretch[]): void {
    this.stretches.add(stretches, ({ length }) => ({ start, end: (start += length) }));
  }
}

/** The moves that lead from the saved bytes to the present ones. */
export class UnsavedMoves {
  private readonly moves: Move[] = [];
  /** The inverses of the first `invertedCount` moves. They are made only when a bookmark needs them. */
  private readonly inverses: (SpliceRun | Change)[] = [];
  private invertedCount = 0;

  get changes(): Change[] {
    return this.moves.map(({ change }) => change);
  }

  /** A move that takes back the last one cancels it. */
  add(move: Move): void {
    if (this.moves.at(-1)?.edit !== move.edit) return void this.moves.push(move);
    this.moves.pop();
    if (this.invertedCount <= this.moves.length) return;
    this.invertedCount--;
    const last = this.inverses.at(-1);
    if (last instanceof SpliceRun) last.pop();
    if (!(last instanceof SpliceRun) || last.isEmpty) this.inverses.pop();
  }

  /** The bookmark with offsets into the saved bytes, or undefined if it has none of those. */
  asSaved(bookmark: Bookmark): Bookmark | undefined {
    while (this.invertedCount < this.moves.length) this.invert(this.moves[this.invertedCount++]!.change);
    return this.inverses.reduceRight<Bookmark | undefined>(
      (mapped, inverse) => mapped && mapBookmark(mapped, inverse),
      bookmark,
    );
  }

  private invert(change: Change): void {
    if (!(change instanceof Splice)) return void this.inverses.push(change.inverse());
    const last = this.inverses.at(-1);
    const run = last instanceof SpliceRun ? last : new SpliceRun();
    if (run !== last) this.inverses.push(run);
    run.push(change);
  }
}
