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
}

export interface SideEdit {
  readonly side: Side;
  readonly offset: number;
  readonly removed: number;
  readonly inserted: number;
}

/** How much is compared again on either side of a small edit. */
const MARGIN = 16_384;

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
  const { entries, sizes } = alignment;
  let [from, to] = surroundings(alignment, edit);
  if (toEnd) to = sizes;
  // Nothing is known of how the inside of an unchecked entry lines up, so it must not be cut.
  for (const entry of entries) {
    if (!entry.unchecked || isBefore(endOf(entry), from) || isBefore(to, startOf(entry))) continue;
    [from, to] = [earlier(from, startOf(entry)), later(to, endOf(entry))];
  }
  const growth = { a: 0, b: 0, [edit.side]: edit.inserted - edit.removed };
  const grown = ({ a, b }: Point): Point => ({ a: a + growth.a, b: b + growth.b });
  const before = entries.filter((entry) => isBefore(startOf(entry), from));
  const after = entries.filter((entry) => isBefore(to, endOf(entry)));
  const [last, next] = [before.at(-1), after[0]];
  if (last && isBefore(from, endOf(last))) before[before.length - 1] = between(startOf(last), from);
  if (next && isBefore(startOf(next), to)) after[0] = between(to, endOf(next));
  return {
    entries: before.concat(
      { ...between(from, grown(to)), unchecked: true },
      edit.inserted === edit.removed ? after : after.map((entry) => shiftedBy(entry, growth)),
    ),
    sizes: grown(sizes),
  };
}
