// The table with which the kernel rules out nearly all positions. See assembly/probes.ts.
import type { Bytes } from './byte-set.js';
import { WEIGHT_OF_PROGRAMS } from './probe.js';

/** The values that four bytes in a row may have. */
export type Glance = readonly [Bytes, Bytes, Bytes, Bytes];

const GROUPS = 4;
/** A pair that can have more values is taken to have any. */
const MOST_VALUES = 4096;
const ROUNDS = 2;

const valuesOf = (a: Bytes, b: Bytes): number => a.values.length * b.values.length;
const isWide = (a: Bytes, b: Bytes): boolean => valuesOf(a, b) > MOST_VALUES;

/** The shares that the first pair and the second let through: of random bytes, and then of programs. */
function sharesOf([a, b, c, d]: Glance): number[] {
  const ofRandom = (low: Bytes, high: Bytes): number =>
    isWide(low, high) ? 1 : valuesOf(low, high) / 65_536;
  const ofPrograms = (low: Bytes, high: Bytes): number => (isWide(low, high) ? 1 : low.share * high.share);
  return [ofRandom(a, b), ofRandom(c, d), ofPrograms(a, b), ofPrograms(c, d)];
}

/** How much more a group lets through once a glance has joined it. */
function harmOf(group: readonly number[], glance: readonly number[]): number {
  const passing = (at: number, part: number): number =>
    Math.min(1, group[at]! + part * glance[at]!) * Math.min(1, group[at + 1]! + part * glance[at + 1]!);
  return passing(0, 1) - passing(0, 0) + WEIGHT_OF_PROGRAMS * (passing(2, 1) - passing(2, 0));
}

/** Each glance in turn joins the first group that it harms about the least. The weakest choose first. */
function groupsOf(glances: readonly Glance[]): number[] {
  const shares = glances.map(sharesOf);
  const weakness = shares.map(([first, second]) => first! * second!);
  const order = [...shares.keys()].sort((a, b) => weakness[b]! - weakness[a]!);
  const groups = Array.from({ length: GROUPS }, () => [0, 0, 0, 0]);
  const chosen: number[] = [];
  const count = (index: number, sign: number): void =>
    shares[index]!.forEach((share, at) => (groups[chosen[index]!]![at]! += sign * share));
  for (let round = 0; round < ROUNDS; round++) {
    for (const index of order) {
      if (round > 0) count(index, -1);
      const harms = groups.map((group) => harmOf(group, shares[index]!));
      const least = Math.min(...harms);
      chosen[index] = harms.findIndex((harm) => harm <= least + Math.abs(least) / 10);
      count(index, 1);
    }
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
    for (const second of high.values) for (const first of low.values) table[first | (second << 8)]! |= bit;
  }
}
