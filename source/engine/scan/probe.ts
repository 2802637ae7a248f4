import { bytesIn, type Bytes } from './byte-set.js';
import type { Mark } from './marks.js';

/** A probe tests no byte that is further than this from its pivot. */
export const REACH = 1024;
/** The kernel first tests so many bytes in a row. */
export const GLANCE = 4;
/** How much the mix of bytes in programs counts, beside random bytes. */
export const WEIGHT_OF_PROGRAMS = 0.05;

/** A mark, seen from the byte at which it stands out most: its pivot. */
export interface Probe {
  /** The pivot's offset in a find. */
  readonly pivot: number;
  /** By their distance from the pivot. */
  readonly tests: ReadonlyMap<number, Bytes>;
  /** Where the best glances over the pivot start: at an even distance from it, and at an odd one. */
  readonly glances: readonly [number, number];
}

/** How often a glance from `start` fits. Runs of 00 and of FF are everywhere in programs. */
function shareOfGlance(tests: ReadonlyMap<number, Bytes>, start: number): number {
  let ofRandom = 1;
  let ofPrograms = 1;
  let runs = 3;
  for (let at = start; at < start + GLANCE; at++) {
    const test = tests.get(at);
    if (!test) continue;
    const { values } = test;
    ofRandom *= values.length / 256;
    ofPrograms *= test.share;
    runs &= (values[0] === 0xff ? 1 : 0) | (values.at(-1) === 0 ? 2 : 0);
  }
  return ofRandom + WEIGHT_OF_PROGRAMS * (runs ? 1 : ofPrograms);
}

export function probeOf(mark: Mark): Probe {
  const all = new Map<number, Bytes>();
  mark.forEach((set, at) => all.set(at, bytesIn(set)));
  let best = { pivot: 0, glances: [0, -1] as Probe['glances'], share: Infinity };
  for (const pivot of all.keys()) {
    const shares = [0, 1, 2, 3].map((back) => shareOfGlance(all, pivot - back));
    const even = shares[0]! <= shares[2]! ? 0 : 2;
    const odd = shares[1]! <= shares[3]! ? 1 : 3;
    const share = shares[even]! + shares[odd]!;
    if (share < best.share) best = { pivot, glances: [-even, -odd], share };
  }
  const { pivot, glances } = best;
  const tests = new Map<number, Bytes>();
  all.forEach((bytes, at) => Math.abs(at - pivot) <= REACH && tests.set(at - pivot, bytes));
  return { pivot, glances, tests };
}
