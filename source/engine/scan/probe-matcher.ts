import type { KernelTest } from '../search/helper-task.js';
import type { Window } from '../search/matcher.js';
import { REACH, type Probe } from './probe.js';

/** So many pivots are tested at a time: few enough to stay in the processor's cache once they are read. */
export const CHUNK_SIZE = 256 * 1024;
export const WINDOW_SIZE = CHUNK_SIZE + 2 * REACH;

/** Is told where in the window a probe's pivot lies, and which probe it is. */
export type OnHit = (position: number, probe: number) => void;

/** Finds where any of some probes fits. One that tests a byte outside the window does not. */
export interface ProbeMatcher {
  /** Windows must be read to its start. */
  readonly buffer: Uint8Array;
  /** The hits whose pivots lie from `from` up to `to`, in no order. */
  match(window: Window, onHit: OnHit): void;
  /** How another thread can do the same with a whole chunk. */
  kernelTest?(): KernelTest;
}

export function plainMatcher(probes: readonly Probe[]): ProbeMatcher {
  const byPivot = Array.from({ length: 256 }, (): number[] => []);
  const tests = probes.map((probe, index) => {
    for (const byte of probe.tests.get(0)!.values) byPivot[byte]!.push(index);
    return [...probe.tests].map(([distance, { values }]) => {
      const allowed = new Uint8Array(256);
      for (const byte of values) allowed[byte] = 1;
      return { distance, allowed };
    });
  });
  const fits = (probe: number, bytes: Uint8Array, at: number): boolean =>
    tests[probe]!.every(({ distance, allowed }) => allowed[bytes[at + distance]!]);
  return {
    buffer: new Uint8Array(WINDOW_SIZE),
    match({ bytes, from, to }, onHit) {
      for (let at = from; at < to; at++)
        for (const probe of byPivot[bytes[at]!]!) if (fits(probe, bytes, at)) onHit(at, probe);
    },
  };
}
