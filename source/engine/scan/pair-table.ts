// The table with which the kernel rules out nearly all positions. See assembly/probes.ts.
import { bytesIn, type ByteSet } from './byte-set.js';
import { shareOf } from './probe.js';

/** The values that four bytes in a row may have. */
export type Glance = readonly [ByteSet, ByteSet, ByteSet, ByteSet];

const GROUPS = 4;
/** A pair that can have more values is taken to have any. */
const MOST_VALUES = 4096;
/** What it costs, as a share of all positions, if a group fits runs of 00 or of FF. */
const RUN_COST = 0.01;

/** What one pair, or the like pairs of a group, let through. */
interface Passing {
  readonly share: number;
  /** A bit for 00 00, and one for FF FF. */
  readonly runs: number;
}

type Group = readonly [first: Passing, second: Passing];

const NOTHING: Passing = { share: 0, runs: 0 };

const isWide = (a: ByteSet, b: ByteSet): boolean => bytesIn(a).length * bytesIn(b).length > MOST_VALUES;

function passingOf(a: ByteSet, b: ByteSet): Passing {
  if (isWide(a, b)) return { share: 1, runs: 3 };
  return { share: shareOf(a) * shareOf(b), runs: Number(a & b & 1n) + 2 * Number((a & b) >> 255n) };
}

const sum = (a: Passing, b: Passing): Passing => ({
  share: Math.min(1, a.share + b.share),
  runs: a.runs | b.runs,
});
const joined = (a: Group, b: Group): Group => [sum(a[0], b[0]), sum(a[1], b[1])];
const costOf = ([first, second]: Group): number =>
  first.share * second.share + (first.runs & second.runs ? RUN_COST : 0);

/** The weakest glances choose first, each the group that it makes the least worse. */
function groupsOf(glances: readonly Glance[]): number[] {
  const alone = glances.map(([a, b, c, d]): Group => [passingOf(a, b), passingOf(c, d)]);
  const weakness = alone.map(([first, second]) => Math.max(first.share, second.share));
  const groups = new Array<Group>(GROUPS).fill([NOTHING, NOTHING]);
  const chosen: number[] = [];
  for (const index of [...alone.keys()].sort((a, b) => weakness[b]! - weakness[a]!)) {
    const harms = groups.map((group) => costOf(joined(group, alone[index]!)) - costOf(group));
    const best = (chosen[index] = harms.indexOf(Math.min(...harms)));
    groups[best] = joined(groups[best]!, alone[index]!);
  }
  return chosen;
}

/** `table` has a byte for each pair, read as a little-endian number. */
export function fillPairTable(table: Uint8Array, glances: readonly Glance[]): void {
  const pairs = groupsOf(glances).flatMap((group, index) => {
    const [a, b, c, d] = glances[index]!;
    return [
      { low: a, high: b, bit: 16 << group },
      { low: c, high: d, bit: 1 << group },
    ];
  });
  table.fill(pairs.reduce((bits, { low, high, bit }) => (isWide(low, high) ? bits | bit : bits), 0));
  for (const { low, high, bit } of pairs) {
    if (isWide(low, high)) continue;
    const lows = bytesIn(low);
    for (const second of bytesIn(high)) for (const first of lows) table[first | (second << 8)]! |= bit;
  }
}
