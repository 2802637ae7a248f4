/** A stretch of a patch's new bytes: either one value repeated, or anything else. */
export interface Segment {
  readonly start: number;
  readonly end: number;
  readonly isRun: boolean;
}

/** Long enough for a run to be worth its own record, in both formats. */
const SHORTEST_RUN = 16;

export function* segmentsOf(bytes: Uint8Array): Generator<Segment> {
  let start = 0;
  for (let from = 0, to = 1; from < bytes.length; from = to++) {
    while (to < bytes.length && bytes[to] === bytes[from]) to++;
    if (to - from < SHORTEST_RUN) continue;
    if (from > start) yield { start, end: from, isRun: false };
    yield { start: from, end: to, isRun: true };
    start = to;
  }
  if (start < bytes.length) yield { start, end: bytes.length, isRun: false };
}
