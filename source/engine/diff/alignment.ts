// An alignment is a sorted list of differences, between which the sides are equal.
import { countBefore } from '../base/binary-search.js';
import {
  between,
  endOn,
  lengthOn,
  longerLength,
  otherSide,
  startOn,
  type Difference,
  type Point,
  type Side,
} from './difference.js';

export interface Entry extends Difference {
  /** These bytes have not been compared yet, and may well be equal. */
  readonly unchecked?: true;
}

export interface Alignment {
  readonly entries: readonly Entry[];
  readonly sizes: Point;
  /** The indexes from the first unchecked entry to just after the last. Absent if all are checked. */
  readonly unchecked?: { readonly from: number; readonly to: number };
}

export interface SideEdit {
  readonly side: Side;
  readonly offset: number;
  readonly removed: number;
  readonly inserted: number;
}

/** How much is compared again on either side of a small edit. */
const MARGIN = 16_384;

/**
 * The alignment with `added` in place of the entries from `start` up to `end`, and with those after them moved by
 * `growth`. Without growth it only copies the others, so that one edit among many differences stays quick.
 */
export function withEntries(
  { entries: old, sizes, unchecked }: Alignment,
  [start, end]: readonly [number, number],
  added: readonly Entry[],
  growth: Point = { a: 0, b: 0 },
): Alignment {
  const after = old.slice(end);
  const moved = growth.a || growth.b ? after.map((entry) => shiftedBy(entry, growth)) : after;
  const entries = old.slice(0, start).concat(added, moved);
  let from = Math.min(start, unchecked?.from ?? start);
  let to = start + added.length + Math.max(0, (unchecked?.to ?? end) - end);
  while (from < to && !entries[from]!.unchecked) from++;
  while (from < to && !entries[to - 1]!.unchecked) to--;
  const grown = { a: sizes.a + growth.a, b: sizes.b + growth.b };
  return { entries, sizes: grown, unchecked: from < to ? { from, to } : undefined };
}

/** The index of the first entry that ends at or after this offset, or else their count. */
export function firstReaching(entries: readonly Entry[], side: Side, offset: number): number {
  return countBefore(entries, (entry) => endOn(entry, side) >= offset);
}

/** The first point of the alignment that has this offset on this side. */
export function pointAt({ entries, sizes }: Alignment, side: Side, offset: number): Point {
  const other = otherSide(side);
  const entry = entries[firstReaching(entries, side, offset)] ?? between(sizes, sizes);
  const across = startOn(entry, other) + Math.min(offset - startOn(entry, side), lengthOn(entry, other));
  const [a, b] = side === 'a' ? [offset, across] : [across, offset];
  return { a: Math.max(0, Math.min(a, sizes.a)), b: Math.max(0, Math.min(b, sizes.b)) };
}

/** The offset on the other side that stands opposite this byte. */
export function opposite({ entries, sizes }: Alignment, side: Side, offset: number): number {
  const other = otherSide(side);
  const entry = entries[firstReaching(entries, side, offset + 1)] ?? between(sizes, sizes);
  return (
    startOn(entry, other) + Math.min(offset - startOn(entry, side), Math.max(0, lengthOn(entry, other) - 1))
  );
}

export function shiftedBy<T extends Difference>(entry: T, by: Point): T {
  const { aStart, aEnd, bStart, bEnd } = entry;
  return { ...entry, aStart: aStart + by.a, aEnd: aEnd + by.a, bStart: bStart + by.b, bEnd: bEnd + by.b };
}

/** Drops empty entries, and joins compared ones that are at most `distance` apart. */
export function joinNearby(entries: readonly Entry[], distance: number): Entry[] {
  const result: Entry[] = [];
  for (const entry of entries) {
    const last = result.at(-1);
    if (longerLength(entry) === 0) continue;
    if (!last || last.unchecked || entry.unchecked || entry.aStart - last.aEnd > distance) result.push(entry);
    else result[result.length - 1] = { ...last, aEnd: entry.aEnd, bEnd: entry.bEnd };
  }
  return result;
}

const startOf = ({ aStart, bStart }: Difference): Point => ({ a: aStart, b: bStart });
const endOf = ({ aEnd, bEnd }: Difference): Point => ({ a: aEnd, b: bEnd });
const isBefore = (one: Point, other: Point): boolean => one.a + one.b < other.a + other.b;
const earlier = (one: Point, other: Point): Point => (isBefore(one, other) ? one : other);
const later = (one: Point, other: Point): Point => (isBefore(one, other) ? other : one);

/** The stretch to compare again after an edit. Its size follows the edit's, even inside a large difference. */
function surroundings(alignment: Alignment, { side, offset, removed, inserted }: SideEdit): [Point, Point] {
  const margin = MARGIN + 2 * (removed + inserted);
  const [start, end] = [pointAt(alignment, side, offset), pointAt(alignment, side, offset + removed)];
  const { sizes } = alignment;
  const ahead = (on: Side): Point =>
    end[on] + margin > sizes[on] ? sizes : pointAt(alignment, on, end[on] + margin);
  return [
    later(pointAt(alignment, 'a', start.a - margin), pointAt(alignment, 'b', start.b - margin)),
    earlier(ahead('a'), ahead('b')),
  ];
}

/** The alignment after an edit, in which what lies around the edit is unchecked: with `toEnd`, all that follows. */
export function afterEdit(alignment: Alignment, edit: SideEdit, toEnd: boolean): Alignment {
  const { entries, sizes, unchecked } = alignment;
  let [from, to] = surroundings(alignment, edit);
  if (toEnd) to = sizes;
  // Nothing is known of how the inside of an unchecked entry lines up, so it must not be cut.
  for (const entry of unchecked ? entries.slice(unchecked.from, unchecked.to) : []) {
    if (!entry.unchecked || isBefore(endOf(entry), from) || isBefore(to, startOf(entry))) continue;
    [from, to] = [earlier(from, startOf(entry)), later(to, endOf(entry))];
  }
  const growth = { a: 0, b: 0, [edit.side]: edit.inserted - edit.removed };
  const grownEnd = { a: to.a + growth.a, b: to.b + growth.b };
  // The entries that reach into the stretch. The first and the last keep their parts outside it.
  const start = countBefore(
    entries,
    (entry) => isBefore(from, endOf(entry)) || !isBefore(startOf(entry), from),
  );
  const end = countBefore(entries, (entry) => isBefore(to, endOf(entry)) && !isBefore(startOf(entry), to));
  const added: Entry[] = [{ ...between(from, grownEnd), unchecked: true }];
  const [first, last] = start < end ? [entries[start]!, entries[end - 1]!] : [];
  if (first && isBefore(startOf(first), from)) added.unshift(between(startOf(first), from));
  if (last && isBefore(to, endOf(last))) added.push(shiftedBy(between(to, endOf(last)), growth));
  return withEntries(alignment, [start, end], added, growth);
}
