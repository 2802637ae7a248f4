import { ANY_BYTE, bytesIn, type ByteSet } from './byte-set.js';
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
  readonly tests: ReadonlyMap<number, ByteSet>;
  /** Where the best glances over the pivot start: at an even distance from it, and at an odd one. */
  readonly glances: readonly [number, number];
}

/** Roughly, in a mix of programs, padding, text and compressed data. */
function shareOfByte(byte: number): number {
  if (byte === 0) return 0.15;
  if (byte === 0xff || byte === 0x20) return 0.03;
  return byte < 9 || (byte >= 0x61 && byte <= 0x7a) ? 0.007 : 0.0025;
}

const shares = new Map<ByteSet, number>([[ANY_BYTE, 1]]);

/** How likely a byte is to be in the set. */
export function shareOf(set: ByteSet = ANY_BYTE): number {
  if (!shares.has(set))
    shares.set(
      set,
      Math.min(
        1,
        bytesIn(set).reduce((sum, byte) => sum + shareOfByte(byte), 0),
      ),
    );
  return shares.get(set)!;
}

/** Which of 00 (bit 0) and FF (bit 1) are in the set. Long runs of them are everywhere. */
const runsIn = (set: ByteSet): number => Number(set & 1n) + 2 * Number(set >> 255n);

export function probeOf(mark: Mark): Probe {
  const bytes = new Map(
    [...mark].map(([at, set]) => [
      at,
      { values: bytesIn(set).length, share: shareOf(set), runs: runsIn(set) },
    ]),
  );
  const fitting = (start: number): number => {
    let ofRandom = 1,
      ofPrograms = 1,
      runs = 3;
    for (let at = start; at < start + GLANCE; at++) {
      const byte = bytes.get(at);
      if (!byte) continue;
      ofRandom *= byte.values / 256;
      ofPrograms *= byte.share;
      runs &= byte.runs;
    }
    return ofRandom + WEIGHT_OF_PROGRAMS * (runs ? 1 : ofPrograms);
  };
  let best = { pivot: 0, glances: [0, -1] as Probe['glances'], share: Infinity };
  for (const pivot of mark.keys()) {
    const shares = [0, 1, 2, 3].map((back) => fitting(pivot - back));
    const [even, odd] = [shares[0]! <= shares[2]! ? 0 : 2, shares[1]! <= shares[3]! ? 1 : 3];
    const share = shares[even]! + shares[odd]!;
    if (share < best.share) best = { pivot, glances: [-even, -odd], share };
  }
  const { pivot, glances } = best;
  const near = [...mark].filter(([at]) => Math.abs(at - pivot) <= REACH);
  return { pivot, glances, tests: new Map(near.map(([at, set]) => [at - pivot, set])) };
}
