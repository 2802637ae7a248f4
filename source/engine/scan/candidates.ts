import type { Job } from '../base/job.js';
import { max, min, type Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import type { Matcher } from '../search/matcher.js';
import type { Query } from '../search/query.js';
import { WindowReader, type Skipped } from '../search/window-reader.js';
import type { Format } from './formats.js';
import { marksOf } from './marks.js';
import { plainMatcher, type ProbeMatcher } from './probe-matcher.js';
import { probeOf, REACH, type Probe } from './probe.js';

const CHUNK = 256n * 1024n;

/** Places at which a mark fits, in order of offset and then of format. Each is `position * formats + format`. */
export interface Candidates {
  /** The offset of position 0. */
  readonly base: bigint;
  readonly keys: Float64Array;
}

/** Where a pass is. Whoever takes its candidates may raise `start`. */
export interface Remaining {
  start: bigint;
  readonly end: bigint;
}

/** Looks for the marks of all formats at once. Passes may nest, since each is done with a window when it yields. */
export class MarkFinder {
  private readonly probes: Probe[] = [];
  /** For each probe. */
  private readonly owners: number[] = [];
  private readonly matcher: ProbeMatcher;
  private readonly furthestPivot: bigint;

  constructor(private readonly formats: readonly Format[]) {
    formats.forEach(({ signature }, index) => {
      for (const mark of marksOf(signature)) {
        this.probes.push(probeOf(mark));
        this.owners.push(index);
      }
    });
    this.matcher = plainMatcher(this.probes);
    this.furthestPivot = BigInt(Math.max(...this.probes.map(({ pivot }) => pivot)));
  }

  async *pass(content: Rope, remaining: Remaining, job: Job, skipped: Skipped): AsyncGenerator<Candidates> {
    const { formats, probes, owners, matcher, furthestPivot } = this;
    const range: Range = { start: remaining.start, end: content.size };
    const margins = { before: REACH, after: REACH, allocate: (size: number) => matcher.allocate(size) };
    const reader = new WindowReader(
      content,
      { range, step: 1n } as Query,
      margins as Matcher,
      CHUNK,
      skipped,
    );
    const end = min(content.size, remaining.end + furthestPivot);
    // A mark far into its format is met after those of later finds, which must wait for it.
    let waiting: number[] = [];
    let base = range.start;
    for (let at = base; at < end && remaining.start < remaining.end;) {
      await job.checkpoint();
      at = min(max(at, remaining.start), end);
      const { window, next } = await reader.read({ start: at, end: min(at + CHUNK, end) }, end);
      if (window) {
        const shift = Number(window.base - base);
        matcher.match(window, (position, probe) => {
          waiting.push((shift + position - probes[probe]!.pivot) * formats.length + owners[probe]!);
        });
      }
      at = next;
      const settled = at < end ? max(base, at - furthestPivot) : remaining.end;
      if (waiting.length > 0) {
        const limit = Number(settled - base) * formats.length;
        const keys = Float64Array.from(waiting.filter((key) => key >= 0 && key < limit)).sort();
        waiting = waiting.filter((key) => key >= limit).map((key) => key - limit);
        if (keys.length > 0) yield { base, keys };
      }
      base = settled;
    }
  }
}
